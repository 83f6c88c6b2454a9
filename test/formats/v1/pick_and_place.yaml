# Pick a block up from the table, carry it round an obstacle and put it down.
#   xarm6 run examples/pick_and_place.yaml
format_version: 1
units: {length: mm, angle: deg}
tool: gripper
speed_scale: 0.25

places:
  home: {joints: [0, -30, -40, 0, 70, 0]}
  above_pick: {xyz: [350, -200, 150], rpy: [180, 0, 0]}
  pick: {xyz: [350, -200, 30], rpy: [180, 0, 0]}
  above_place: {xyz: [350, 200, 150], rpy: [180, 0, 90]}
  place: {xyz: [350, 200, 30], rpy: [180, 0, 90]}

steps:
  - move: home
  - gripper: open
  - move: above_pick
  - line: pick
    speed: 80  # mm/s
  - gripper: close
  - wait: 0.2
  - line: above_pick
  - arc: above_place
    via: {xyz: [450, 0, 250]}
  - line: place
    speed: 80
  - gripper: open
  - line: above_place
  - move: home

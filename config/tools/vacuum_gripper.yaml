# UFactory's xArm Vacuum Gripper. Positions are in the flange frame.
format_version: 1
name: vacuum_gripper
units: {length: mm, angle: deg}
xyz: [0, 0, 126]
mass: 0.61
center_of_mass: [0, 0, 53]
visual:
  - {shape: cylinder, from: [0, 0, 0], to: [0, 0, 30], radius: 37}
  - {shape: box, xyz: [0, 0, 60], size: [80, 110, 60]}
  - {shape: cylinder, from: [0, 0, 90], to: [0, 0, 126], radius: 15, color: black}
gripper: {type: vacuum}

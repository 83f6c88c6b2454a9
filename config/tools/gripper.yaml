# UFactory's two-finger xArm Gripper. Positions are in the flange frame.
format_version: 1
name: gripper
units: {length: mm, angle: deg}
xyz: [0, 0, 172]
mass: 0.82
center_of_mass: [0, 0, 48]
visual:
  - {shape: cylinder, from: [0, 0, 0], to: [0, 0, 45], radius: 37}
  - {shape: box, xyz: [0, 0, 75], size: [60, 110, 60], color: black}
gripper:
  type: parallel
  stroke: 85
  finger: {shape: box, xyz: [0, 6, 135], size: [28, 12, 64], color: grey}

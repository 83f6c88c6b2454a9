# UFactory's two-finger xArm Gripper. Positions are in the flange frame.
format_version: 1
name: gripper
units: {length: mm, angle: deg}
xyz: [0, 0, 172]
mass: 0.82
center_of_mass: [0, 0, 48]
visual:
  - {shape: cylinder, from: [0, 0, 0], to: [0, 0, 14], radius: 37.5, color: grey}
  - {shape: box, xyz: [0, 0, 56], size: [52, 100, 84]}
  - {shape: box, xyz: [0, 0, 105], size: [32, 130, 16], color: black}
collision:  # Around the fingers at every opening.
  - {shape: cylinder, from: [0, 0, 0], to: [0, 0, 15], radius: 38}
  - {shape: box, xyz: [-1.5, 0, 55], size: [55, 104, 98]}
  - {shape: box, xyz: [0, 0, 87], size: [33, 175, 72]}
  - {shape: box, xyz: [0, 0, 144], size: [33, 154, 62]}
gripper:
  type: parallel
  stroke: 85
  finger: {shape: box, xyz: [0, 6, 142], size: [28, 12, 60], color: grey}

# UFactory xArm 6. Frames and inertials follow UFactory's xarm_description (BSD-3-Clause),
# inertial model 3. The ranges are those of model 1305, which earlier arms accept too.
# Each link's collision shapes enclose UFactory's mesh of it.
format_version: 1
name: xarm6
units: {length: mm, angle: deg}  # Masses are kg, inertias kg m^2 and efforts N m.
convention: modified
tool_speed: 1 m/s
payload: 5
floor: 0
collision_ignore: [[link4, link6]]  # Within joint 5's range, they stay 13 mm apart.

base_link:
  mass: 2.7
  center_of_mass: [0, 0, 91.03]
  inertia: {xx: 0.00494875, yy: 0.00494174, zz: 0.002219, xy: -3.5e-6, xz: 1.25e-5, yz: 1.67e-6}
  visual:
    - {shape: cylinder, from: [0, 0, 0], to: [0, 0, 11], radius: 63, color: grey}
    - {shape: cylinder, from: [0, 0, 11], to: [0, 0, 152], radius: 47.5}
    - {shape: cylinder, from: [0, 0, 152], to: [0, 0, 155], radius: 46, color: black}
    - {shape: cylinder, from: [-92, 12, 26], to: [-40, 12, 26], radius: 11, color: black}
    - {shape: cylinder, from: [-75, -13, 26], to: [-40, -13, 26], radius: 8, color: black}
  collision:
    - {shape: capsule, from: [0, 0, 11], to: [0, 0, 149], radius: 53}
    - {shape: capsule, from: [-83, 8, 24], to: [-54, -21, 31], radius: 20}
    - {shape: capsule, from: [-49, 37, -11], to: [14, 56, -7], radius: 27}
    - {shape: capsule, from: [-21, -60, -10], to: [39, -35, -10], radius: 28}
    - {shape: capsule, from: [58, -21, 1], to: [43, 48, 5], radius: 17}
    - {shape: capsule, from: [-37, -29, -7], to: [-49, 14, 24], radius: 28}

joints:
  - name: joint1
    dh: {alpha: 0, a: 0, d: 267}
    range: [-360, 360]
    <<: &motion {speed: 180, acceleration: 20 rad/s^2, jerk: 500 rad/s^3}
    effort: 50
    link:
      mass: 2.3814
      center_of_mass: [0.22, 29.51, -12.4]
      inertia: {xx: 0.0058562, yy: 0.0050316, zz: 0.003536652, xy: -1.79e-5, xz: 3.55e-6, yz: -0.000888336}
      visual:
        - {shape: cylinder, from: [0, 0, -112], to: [0, 0, -80], radius: 47.5}
        - {shape: capsule, from: [0, 0, -80], to: [0, -10, 0], radius: 47.5}
        - {shape: cylinder, from: [0, -10, 0], to: [0, 72, 0], radius: 47.5}
        - {shape: cylinder, from: [0, 72, 0], to: [0, 75, 0], radius: 46, color: black}
      collision:
        - {shape: capsule, from: [0, 0, -103], to: [0, -17, -12], radius: 50}
        - {shape: capsule, from: [0, -14, -1], to: [0, 61, 0], radius: 51}

  # The upper arm runs 284.5 up and 53.5 forward: a = hypot(284.5, 53.5) and
  # offset = atan2(284.5, 53.5).
  - name: joint2
    dh: {alpha: -90, a: 0, d: 0, offset: -79.34994908769735}
    range: [-117, 116]
    <<: *motion
    effort: 50
    link:
      turn: 79.34994908769735  # UFactory's link2 frame leaves the offset out.
      mass: 2.2675
      center_of_mass: [38.81, -227.83, 34.96]
      inertia: {xx: 0.028315776, yy: 0.0058, zz: 0.0273447, xy: 0.005, xz: 0.00066546, yz: -0.0045741}
      visual:
        - {shape: cylinder, from: [0, 0, 75], to: [0, 0, 115], radius: 47.5}
        - {shape: capsule, from: [0, -10, 88], to: [0, -110, 88], radius: 32}
        - {shape: capsule, from: [0, -110, 72], to: [0, -110, 0], radius: 47}
        - {shape: capsule, from: [0, -110, 0], to: [0, -215, 0], radius: 43}
        - {shape: capsule, from: [0, -215, 0], to: [53.5, -284.5, -26], radius: 42.5}
        - {shape: cylinder, from: [53.5, -284.5, -26], to: [53.5, -284.5, 64], radius: 42.5}
        - {shape: cylinder, from: [53.5, -284.5, 64], to: [53.5, -284.5, 67], radius: 41, color: black}
      collision:
        - {shape: capsule, from: [0, 0, 86], to: [0, -94, 88], radius: 50}
        - {shape: capsule, from: [0, -110, 79], to: [0, -110, -5], radius: 51}
        - {shape: capsule, from: [0, -137, 3], to: [2, -207, -3], radius: 47}
        - {shape: capsule, from: [1, -231, -13], to: [25, -278, -35], radius: 45}
        - {shape: capsule, from: [51, -286, -32], to: [53, -285, 57], radius: 46}

  - name: joint3
    dh: {alpha: 0, a: 289.48661454374707, d: 0, offset: 79.34994908769735}
    range: [-219, 10]
    <<: *motion
    effort: 32
    link:
      mass: 1.875
      center_of_mass: [70.41, 116.31, 10.7]
      inertia: {xx: 0.0063483, yy: 0.00379758, zz: 0.00595768, xy: -0.0015397, xz: 0.00096858, yz: 0.00186567}
      visual:
        - {shape: cylinder, from: [0, 0, 67], to: [0, 0, 104], radius: 42.5}
        - {shape: capsule, from: [8, 9, 80], to: [77.5, 84, 78], radius: 28}
        - {shape: capsule, from: [77.5, 84, 64], to: [77.5, 84, 0], radius: 42.5}
        - {shape: cylinder, from: [77.5, 84, 0], to: [77.5, 166, 0], radius: 42.5}
        - {shape: cylinder, from: [77.5, 166, 0], to: [77.5, 169, 0], radius: 41, color: black}
      collision:
        - {shape: capsule, from: [0, 0, 79], to: [65, 71, 78], radius: 45}
        - {shape: capsule, from: [77, 83, 73], to: [78, 84, 12], radius: 45}
        - {shape: capsule, from: [78, 80, 0], to: [78, 159, 0], radius: 45}

  - name: joint4
    dh: {alpha: -90, a: 77.5, d: 342.5}
    range: [-360, 360]
    <<: *motion
    effort: 32
    link:
      mass: 1.3192
      center_of_mass: [-0.18, 17.98, -22.91]
      inertia: {xx: 0.004896, yy: 0.00445694, zz: 0.00134332, xy: -6.925e-6, xz: -1.418e-5, yz: -0.00023186}
      visual:
        - {shape: cylinder, from: [0, 0, -173], to: [0, 0, -150], radius: 42.5}
        - {shape: sphere, xyz: [0, 0, -150], radius: 42.5}
        - {shape: capsule, from: [0, 15, -138], to: [0, 58, -90], radius: 26}
        - {shape: capsule, from: [0, 58, -90], to: [0, 62, -10], radius: 24}
        - {shape: cylinder, from: [0, 8, 0], to: [0, 84, 0], radius: 37.5}
        - {shape: cylinder, from: [0, 5, 0], to: [0, 8, 0], radius: 36, color: black}
      collision:
        - {shape: capsule, from: [4, 0, -163], to: [2, 1, -132], radius: 47.6}
        - {shape: capsule, from: [-26, 30, -118], to: [25, 47, -110], radius: 29}
        - {shape: capsule, from: [16, 65, -83], to: [15, 68, -8], radius: 25}
        - {shape: capsule, from: [-14, 59, -95], to: [-13, 72, -21], radius: 29}
        - {shape: capsule, from: [0, 16, 0], to: [-1, 56, -1], radius: 42}

  - name: joint5
    dh: {alpha: 90, a: 0, d: 0}
    range: [-97, 180]
    <<: *motion
    effort: 32
    link:
      mass: 1.33854
      center_of_mass: [65.1, 30.96, 3.15]
      inertia: {xx: 0.00146378, yy: 0.00184192, zz: 0.002333524, xy: -0.000450624, xz: 0.000284306, yz: 0.000130866}
      visual:
        - {shape: cylinder, from: [0, 0, -5], to: [0, 0, 54], radius: 37.5}
        - {shape: capsule, from: [10, 0, 22], to: [76, 0, 6], radius: 28}
        - {shape: capsule, from: [76, 0, 0], to: [76, 20, 0], radius: 37.5}
        - {shape: cylinder, from: [76, 20, 0], to: [76, 66, 0], radius: 37.5}
        - {shape: cylinder, from: [76, 66, 0], to: [76, 69, 0], radius: 36, color: black}
      collision:
        - {shape: capsule, from: [5, -5, 19], to: [-5, -1, 20], radius: 43}
        - {shape: capsule, from: [-2, 11, 17], to: [43, -1, 20], radius: 37}
        - {shape: capsule, from: [76, -11, 0], to: [76, 59, 0], radius: 41}

  - name: joint6
    dh: {alpha: -90, a: 76, d: 97}
    range: [-360, 360]
    <<: *motion
    effort: 20
    link:
      mass: 0.17
      center_of_mass: [0, -6.77, -10.98]
      inertia: {xx: 9.3e-5, yy: 5.87e-5, zz: 0.000132, yz: -3.6e-6}
      visual:
        - {shape: cylinder, from: [0, 0, -28], to: [0, 0, 0], radius: 37.5, color: grey}
        - {shape: cylinder, from: [0, -52, -14], to: [0, -35, -14], radius: 7, color: black}
      collision:
        - {shape: cylinder, from: [0, 0, -28.2], to: [0, 0, 0.2], radius: 37.7}
        - {shape: box, xyz: [0, -44.5, -14], size: [27, 16, 27]}

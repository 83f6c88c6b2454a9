# UFactory xArm 6. Frames and inertials follow UFactory's xarm_description (BSD-3-Clause),
# inertial model 3. The ranges are those of model 1305, which earlier arms accept too.
format_version: 1
name: xarm6
units: {length: mm, angle: deg}  # Masses are kg, inertias kg m^2 and efforts N m.
convention: modified
tool_speed: 1 m/s
payload: 5

base_link:
  mass: 2.7
  center_of_mass: [0, 0, 91.03]
  inertia: {xx: 0.00494875, yy: 0.00494174, zz: 0.002219, xy: -3.5e-6, xz: 1.25e-5, yz: 1.67e-6}
  visual:
    - {shape: cylinder, from: [0, 0, 0], to: [0, 0, 12], radius: 63, color: grey}
    - {shape: cylinder, from: [0, 0, 12], to: [0, 0, 155], radius: 48}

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
        - {shape: cylinder, from: [0, 0, -112], to: [0, 0, 0], radius: 47}
        - {shape: cylinder, from: [0, -57, 0], to: [0, 70, 0], radius: 48}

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
        - {shape: cylinder, from: [0, 0, 70], to: [0, 0, 119], radius: 47}
        - {shape: capsule, from: [0, 0, 85], to: [53.5, -284.5, 60], radius: 34}
        - {shape: cylinder, from: [53.5, -284.5, -69], to: [53.5, -284.5, 65], radius: 42}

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
        - {shape: cylinder, from: [0, 0, 65], to: [0, 0, 107], radius: 42}
        - {shape: capsule, from: [0, 0, 75], to: [77.5, 70, 10], radius: 32}
        - {shape: cylinder, from: [77.5, 60, 0], to: [77.5, 169, 0], radius: 42}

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
        - {shape: cylinder, from: [0, 0, -173], to: [0, 0, -130], radius: 42}
        - {shape: capsule, from: [0, 10, -125], to: [0, 60, -10], radius: 26}
        - {shape: cylinder, from: [0, 40, 0], to: [0, 86, 0], radius: 37}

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
        - {shape: cylinder, from: [0, 0, -37], to: [0, 0, 40], radius: 37}
        - {shape: cylinder, from: [76, -37, 0], to: [76, 69, 0], radius: 37}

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
        - {shape: cylinder, from: [0, 0, -28], to: [0, 0, 0], radius: 37, color: grey}

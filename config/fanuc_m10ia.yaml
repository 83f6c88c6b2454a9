# FANUC M-10iA: six axes with a spherical wrist. The ranges are example values, not FANUC's.
format_version: 1
name: fanuc_m10ia
units: {length: mm, angle: deg}
convention: standard
joints:
  - {dh: {d: 450, offset: 180, a: -150, alpha: 90}, range: [-180, 180]}
  - {dh: {d: 0, offset: 90, a: 600, alpha: 0}, range: [-125, 125]}
  - {dh: {d: 0, offset: 180, a: -200, alpha: 90}, range: [-170, 170]}
  - {dh: {d: 640, offset: 180, a: 0, alpha: 90}, range: [-190, 190]}
  - {dh: {d: 0, offset: 180, a: 0, alpha: 90}, range: [-140, 140]}
  - {dh: {d: 0, offset: 0, a: 0, alpha: 0}, range: [-360, 360]}

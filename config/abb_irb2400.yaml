# ABB IRB 2400: six axes with a spherical wrist. Speeds are our cautious defaults, not ABB's.
format_version: 1
name: abb_irb2400
units: {length: mm, angle: deg}
convention: modified
flange: {xyz: [0, 0, 85]}
joints:
  - {dh: {alpha: 0, a: 0, d: 615}, range: [-180, 180]}
  - {dh: {alpha: 90, a: 100, d: 0, offset: 90}, range: [-100, 110]}
  - {dh: {alpha: 0, a: 705, d: 0}, range: [-60, 65]}
  - {dh: {alpha: 90, a: 135, d: 755}, range: [-200, 200]}
  - {dh: {alpha: -90, a: 0, d: 0}, range: [-120, 120]}
  - {dh: {alpha: 90, a: 0, d: 0}, range: [-400, 400]}

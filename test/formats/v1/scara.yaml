# A textbook SCARA with 1 m links. The ranges are example values.
format_version: 1
name: scara
units: {length: mm, angle: deg}
convention: standard
joints:
  - {dh: {d: 1000, offset: 180, a: 1000, alpha: 0}, range: [-180, 180]}
  - {dh: {d: 0, offset: -90, a: 1000, alpha: 0}, range: [-180, 180]}
  - {dh: {d: -500, offset: 0, a: 0, alpha: 0}, range: [-400, 400], type: prismatic}
  - {dh: {d: 0, offset: 90, a: 0, alpha: 180}, range: [-180, 180]}

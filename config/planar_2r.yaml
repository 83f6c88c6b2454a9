# The textbook's planar arm with two 1 m links. The shortest robot file, and one to copy.
format_version: 1
name: planar_2r
units: {length: mm, angle: deg}
convention: standard
joints:
  - {dh: {d: 0, a: 1000, alpha: 0}, range: [-180, 180]}
  - {dh: {d: 0, a: 1000, alpha: 0}, range: [-180, 180]}

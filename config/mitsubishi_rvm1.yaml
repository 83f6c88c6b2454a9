# Mitsubishi RV-M1, five axes. The lengths are nominal and were not checked against a data sheet.
# The ranges are example values.
format_version: 1
name: mitsubishi_rvm1
units: {length: mm, angle: deg}
convention: standard
joints:
  - {dh: {d: 300, a: 0, alpha: 90}, range: [-150, 150]}
  - {dh: {d: 0, a: 250, alpha: 0}, range: [-30, 100]}
  - {dh: {d: 0, a: 160, alpha: 0}, range: [-110, 110]}
  - {dh: {d: 0, offset: 90, a: 0, alpha: 90}, range: [-90, 90]}
  - {dh: {d: 72, a: 0, alpha: 0}, range: [-180, 180]}

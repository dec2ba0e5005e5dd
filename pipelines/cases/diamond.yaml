# Four droplets in a plane form a diamond, with five contacts.
format: 1
extends: cases/triplet
droplets:
  - sphere: {center: [0, -d / 2, 0], radius: R}
  - sphere: {center: [0, d / 2, 0], radius: R}
  - sphere: {center: [-d * sqrt(3) / 2, 0, 0], radius: R}
  - sphere: {center: [d * sqrt(3) / 2, 0, 0], radius: R}
time: {end: 2.5 * T}
output: {fields_every: 1.25 * T}

# Fourteen droplets form the face-centred cubic cell, with 36 contacts.
format: 1
extends: cases/tetrahedron
parameters: {a: d / sqrt(2)}
# The last contacts must wait for the fluid in the middle to drain.
time: {end: 5 * T}
droplets:
  - sphere: {center: [-a, -a, -a], radius: R}
  - sphere: {center: [-a, -a, a], radius: R}
  - sphere: {center: [-a, a, -a], radius: R}
  - sphere: {center: [-a, a, a], radius: R}
  - sphere: {center: [a, -a, -a], radius: R}
  - sphere: {center: [a, -a, a], radius: R}
  - sphere: {center: [a, a, -a], radius: R}
  - sphere: {center: [a, a, a], radius: R}
  - sphere: {center: [-a, 0, 0], radius: R}
  - sphere: {center: [a, 0, 0], radius: R}
  - sphere: {center: [0, -a, 0], radius: R}
  - sphere: {center: [0, a, 0], radius: R}
  - sphere: {center: [0, 0, -a], radius: R}
  - sphere: {center: [0, 0, a], radius: R}

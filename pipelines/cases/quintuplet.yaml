# Five droplets form two tetrahedra with a common face, and nine contacts.
format: 1
extends: cases/tetrahedron
parameters: {a: d / sqrt(12)}
droplets:
  - sphere: {center: [0, -a, -d / 2], radius: R}
  - sphere: {center: [0, -a, d / 2], radius: R}
  - sphere: {center: [0, 2 * a, 0], radius: R}
  - sphere: {center: [-d * sqrt(2 / 3), 0, 0], radius: R}
  - sphere: {center: [d * sqrt(2 / 3), 0, 0], radius: R}

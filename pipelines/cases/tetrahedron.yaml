# Four droplets form a tetrahedron, with six contacts.
format: 1
extends: cases/diamond
parameters: {a: d / sqrt(8)}
grid:
  size: [3, 3, 3]
  cells: [n, n, n]
  origin: [-1.5, -1.5, -1.5]
boundaries: {z: periodic}
droplets:
  - sphere: {center: [a, a, a], radius: R}
  - sphere: {center: [a, -a, -a], radius: R}
  - sphere: {center: [-a, a, -a], radius: R}
  - sphere: {center: [-a, -a, a], radius: R}

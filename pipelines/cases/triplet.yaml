# Three droplets in a triangle, drawn together by depletion. A symmetry plane leaves half of the box.
format: 1
extends: cases/doublet
grid:
  size: [3, 3, 1.5]
  cells: [n, n, n / 2]
  origin: [-1.5, -1.5, 0]
boundaries: {y: periodic}
droplets:
  - sphere: {center: [-d / 2, -d * sqrt(3) / 4, 0], radius: R}
  - sphere: {center: [d / 2, -d * sqrt(3) / 4, 0], radius: R}
  - sphere: {center: [0, d * sqrt(3) / 4, 0], radius: R}

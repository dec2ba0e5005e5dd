# The error of the curvature of a sphere.
format: 1
extends: cases/curvature
grid: {size: [1, 1, 1], cells: [n, n, n]}
boundaries: {z: periodic}
droplets:
  - sphere: {center: [0.5, 0.5, 0.5], radius: R}

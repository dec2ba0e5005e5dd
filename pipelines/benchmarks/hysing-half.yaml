# Case 1 of Hysing et al. (2009) at h = 1/128, on the half of the box beside the bubble's plane of symmetry.
# It measures time to solution, so use `meniscus run`.
format: 1
extends: cases/hysing-1
parameters: {n: 128}
grid:
  size: [0.5, 2]
  cells: [n / 2, 2 * n]
droplets:
  - sphere: {center: [0, 0.5], radius: 0.25}
output: {fields_every: off, checkpoint_every: off}

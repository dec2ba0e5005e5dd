# Case 1 of Hysing et al. (2009) at h = 1/128, on the half of the box beside the bubble's plane of symmetry.
# It measures time to solution, so use `meniscus run`.
format: 1
extends: methods/default
grid:
  size: [0.5, 2]
  cells: [64, 256]
boundaries: {x: slip, y: no-slip}
fluids:
  ambient: {density: 1000, viscosity: 10}
  droplet: {density: 100, viscosity: 1}
  surface_tension: 24.5
gravity: [0, -0.98]
droplets:
  - sphere: {center: [0, 0.5], radius: 0.25}
time: {end: 3}
output: {diagnostics_every: 0.01, fields_every: off, checkpoint_every: off}

# A slightly prolate droplet in creeping flow, for one relaxation time `tau` (Taylor 1934; Oldroyd 1953). Symmetry planes
# leave an eighth of the box.
format: 1
title: A deformed droplet relaxes
extends: methods/viscous
parameters:
  n: 16   # cells in a radius
  ratio: 1
  stretch: 1.01
  tau: (2 * ratio + 3) * (19 * ratio + 16) / (40 * (ratio + 1))
grid: {size: [5, 5, 5], cells: [5 * n, 5 * n, 5 * n]}
boundaries: {x: slip, y: slip, z: slip}
fluids:
  ambient: {density: 1e-4, viscosity: 1}
  droplet: {density: 1e-4, viscosity: ratio}
  surface_tension: 1
droplets: [ellipsoid: {center: [0, 0, 0], radii: [stretch, 1 / sqrt(stretch), 1 / sqrt(stretch)]}]
time: {end: tau}
output: {diagnostics_every: tau / 20, fields_every: tau / 2}

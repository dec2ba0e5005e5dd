# A wave with k a = 0.5 grows on a thread of radius 1 in creeping flow (Tomotika 1935), by the factor e. Symmetry planes
# leave half a wavelength of a quarter of the thread, whose centroid moves from the middle in proportion to the wave.
format: 1
title: A viscous thread begins to bead
extends: methods/viscous
parameters:
  n: 64   # cells in half a wavelength
  ratio: 1
  rate: 0.03479   # Tomotika's, for this ratio
  wave: 0.02
grid: {size: [2 * pi, 2.5 * pi, 2.5 * pi], cells: [n, 1.25 * n, 1.25 * n]}
boundaries: {x: slip, y: slip, z: slip}
fluids:
  ambient: {density: 1e-4, viscosity: 1}
  droplet: {density: 1e-4, viscosity: ratio}
  surface_tension: 1
droplets: [expression: sqrt(y^2 + z^2) - 1 + wave * cos(x / 2)]
time: {end: 1 / rate}
output: {diagnostics_every: 0.05 / rate, fields_every: 0.5 / rate}

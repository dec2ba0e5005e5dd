# A slightly elliptical 2D droplet in a light fluid. For small amplitudes and low viscosity it oscillates at the frequency
# omega and is damped at the rate 4 nu / R^2 (Lamb, Hydrodynamics). The run lasts one period.
format: 1
extends: methods/default
parameters:
  n: 64
  R: 0.25
  stretch: 1.02
  ratio: 100
  nu: 0.004
  omega: sqrt(6 / ((1 + 1 / ratio) * R^3))
grid: {size: [1, 1], cells: [n, n]}
boundaries: {x: slip, y: slip}
fluids:
  ambient: {density: 1 / ratio, viscosity: nu / ratio}
  droplet: {density: 1, viscosity: nu}
  surface_tension: 1
droplets:
  - ellipsoid: {center: [0.5, 0.5], radii: [R * stretch, R / stretch]}
time: {end: 2 * pi / omega}
output: {diagnostics_every: 0.005, fields_every: 0.08}

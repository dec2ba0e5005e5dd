# Two droplets drawn together by depletion (Ge et al. 2018, "Approaching drops"). The other clusters extend this file.
# The paper's box is 3 x 3 x 3; symmetry planes leave a quarter of it.
format: 1
extends: methods/default
parameters:
  n: 96 # cells across the whole box
  R: 0.5
  r_s: 1 / 16
  p_os: 40
  d: 2 * R + r_s # between the centres of neighbours
  T: (r_s / R) * (80 / p_os) # the paper's scale of time; 80 is the Laplace pressure
grid:
  size: [3, 1.5, 1.5]
  cells: [n, n / 2, n / 2]
  origin: [-1.5, 0, 0]
boundaries: {x: periodic, y: slip, z: slip}
fluids:
  ambient: {density: 1, viscosity: 0.1}
  droplet: {density: 1, viscosity: 0.1}
  surface_tension: 20
droplets:
  - sphere: {center: [-d / 2, 0, 0], radius: R}
  - sphere: {center: [d / 2, 0, 0], radius: R}
time: {end: 1.2 * T}
output: {diagnostics_every: T / 50, fields_every: 0.6 * T}
stages:
  depletion: {plugin: depletion, osmotic_pressure: p_os, micelle_radius: r_s}
  clusters: {plugin: clusters, gap: r_s / 2}

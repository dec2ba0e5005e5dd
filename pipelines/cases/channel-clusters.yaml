# Droplets advected down a channel at a fixed flow rate catch up with one another, and depletion holds them together.
format: 1
extends: methods/default
parameters: {n: 16, U: 2} # cells in a diameter, and the mean velocity
grid: {size: [6, 3.5, 3], cells: [6 * n, 3.5 * n, 3 * n]}
boundaries: {x: periodic, y: no-slip, z: periodic}
fluids:
  ambient: {density: 1, viscosity: 0.2}
  droplet: {density: 1, viscosity: 0.2}
  surface_tension: 20
droplets:
  - random: {count: 14, radius: 0.5, seed: 1, min_gap: 0.25}
initial: {velocity: [6 * U * y / 3.5 * (1 - y / 3.5), 0, 0]}
time: {end: 4}
output: {diagnostics_every: 0.1, fields_every: 2}
stages:
  forcing: {plugin: flow-rate, mean_velocity: [U, 0, 0]}
  depletion: {plugin: depletion, osmotic_pressure: 20, micelle_radius: 0.125}
  clusters: clusters
  profiles: profiles
  stress: {plugin: wall-stress, settle: 2}

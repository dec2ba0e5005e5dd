# A thousand droplets at rest, 22% by volume, gather into clusters under depletion.
# For 4,096 droplets at the same fraction, set parameters.n to 256.
format: 1
extends: methods/default
parameters:
  n: 160 # a diameter is 12 cells
  count: rint(1000 * (n / 160)^3)
grid: {size: [n / 12, n / 12, n / 12], cells: [n, n, n]}
boundaries: {x: periodic, y: periodic, z: periodic}
fluids:
  ambient: {density: 1, viscosity: 0.1}
  droplet: {density: 1, viscosity: 0.1}
  surface_tension: 20
droplets:
  - random: {count: count, radius: 0.5, seed: 1, min_gap: 0.1}
time: {end: 0.6}
output: {diagnostics_every: 0.03, fields_every: 0.6}
stages:
  depletion: {plugin: depletion, osmotic_pressure: 20, micelle_radius: 1 / 6}
  clusters: clusters

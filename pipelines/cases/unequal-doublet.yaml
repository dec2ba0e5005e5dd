# Depletion between unequal droplets, across a periodic boundary and along no axis. The total momentum should stay zero.
format: 1
extends: methods/default
parameters: {n: 64, r_s: 1 / 16, d: 0.5 + 0.3 + r_s}
grid: {size: [2, 2, 2], cells: [n, n, n]}
boundaries: {x: periodic, y: periodic, z: periodic}
fluids:
  ambient: {density: 1, viscosity: 0.1}
  droplet: {density: 1, viscosity: 0.1}
  surface_tension: 20
droplets:
  - sphere: {center: [1.55, 0.8, 0.9], radius: 0.5}
  - sphere: {center: [1.55 + 6 / 7 * d, 0.8 + 3 / 7 * d, 0.9 + 2 / 7 * d], radius: 0.3}
time: {end: 0.4}
output: {diagnostics_every: 0.01, fields_every: 0.2}
stages:
  depletion: {plugin: depletion, osmotic_pressure: 40, micelle_radius: r_s}

# Six droplets, at rest and apart, are drawn into an octahedron by depletion forces.
format: 1
extends: methods/default
parameters:
  n: 72
  R: 0.5
  gap: 0.15
  a: (2 * R + gap) / sqrt(2) # from the middle of the box to each droplet's centre
grid:
  size: [3.2, 3.2, 3.2]
  cells: [n, n, n]
  origin: [-1.6, -1.6, -1.6]
boundaries: {x: periodic, y: periodic, z: periodic}
fluids:
  ambient: {density: 1, viscosity: 0.1}
  droplet: {density: 1, viscosity: 0.1}
  surface_tension: 20
droplets:
  - sphere: {center: [a, 0, 0], radius: R}
  - sphere: {center: [-a, 0, 0], radius: R}
  - sphere: {center: [0, a, 0], radius: R}
  - sphere: {center: [0, -a, 0], radius: R}
  - sphere: {center: [0, 0, a], radius: R}
  - sphere: {center: [0, 0, -a], radius: R}
time: {end: 0.48}
output: {diagnostics_every: 0.02, fields_every: 0.12}
stages:
  depletion: {plugin: depletion, osmotic_pressure: 30, micelle_radius: 0.15}
  clusters: clusters

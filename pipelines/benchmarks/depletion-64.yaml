# A lattice of droplets of 16 cells diameter, 27% by volume, each within depletion's reach of six others.
format: 1
extends: methods/default
parameters: {across: 4, high: 4, pitch: 1.25}
grid:
  size: [across * pitch, across * pitch, high * pitch]
  cells: [20 * across, 20 * across, 20 * high]
boundaries: {x: periodic, y: periodic, z: periodic}
fluids:
  ambient: {density: 1, viscosity: 0.1}
  droplet: {density: 1, viscosity: 0.1}
  surface_tension: 20
droplets:
  - lattice: {counts: [across, across, high], radius: 0.5}
time: {end: 1}
stages:
  projection: fast-p-star
  depletion: {plugin: depletion, osmotic_pressure: 40, micelle_radius: 3 / 16}

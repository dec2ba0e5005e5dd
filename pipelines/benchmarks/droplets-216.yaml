# 216 droplets of 16 cells diameter, 22% by volume, sheared between walls. Compare with droplets-1.
format: 1
extends: methods/default
parameters: {across: 6, shear_rate: 0.25}
grid:
  size: [8, 8, 8]
  cells: [128, 128, 128]
boundaries:
  x: periodic
  y: periodic
  z:
    low: {type: no-slip, velocity: [-4 * shear_rate, 0, 0]}
    high: {type: no-slip, velocity: [4 * shear_rate, 0, 0]}
fluids:
  ambient: {density: 1, viscosity: 0.05}
  droplet: {density: 0.8, viscosity: 0.1}
  surface_tension: 0.5
droplets:
  - lattice: {counts: [across, across, across], radius: 0.5}
initial:
  velocity: [shear_rate * (z - 4), 0, 0]
time: {end: 10}
stages:
  projection: fast-p-star

# The speed workload: a bubble at density and viscosity ratio 100, periodic in two directions.
# It has one pressure solve a step, as the other solvers that it is compared with do.
format: 1
extends: methods/default
parameters: {nx: 96, ny: 192, nz: 96, h: 1 / 32}
grid:
  size: [nx * h, ny * h, nz * h]
  cells: [nx, ny, nz]
boundaries: {x: periodic, y: periodic, z: no-slip}
fluids:
  ambient: {density: 1, viscosity: 0.05}
  droplet: {density: 0.01, viscosity: 0.0005}
  surface_tension: 0.5
gravity: [0, -1, 0]
buoyancy_only: true
droplets:
  - sphere: {center: [nx * h / 2, ny * h / 4, nz * h / 2], radius: nx * h / 6}
time: {end: 2}
stages:
  projection: fast-p-star

# The speed workload: a bubble at density and viscosity ratio 100, periodic in two directions.
# It has one pressure solve a step, as the other solvers that it is compared with do.
format: 1
extends: methods/default
parameters: {n: 96}
grid:
  size: [3, 6, 3]
  cells: [n, 2 * n, n]
boundaries: {x: periodic, y: periodic, z: no-slip}
fluids:
  ambient: {density: 1, viscosity: 0.05}
  droplet: {density: 0.01, viscosity: 0.0005}
  surface_tension: 0.5
gravity: [0, -1, 0]
buoyancy_only: true
droplets:
  - sphere: {center: [1.5, 1.5, 1.5], radius: 0.5}
time: {end: 2}
stages:
  projection: fast-p-star

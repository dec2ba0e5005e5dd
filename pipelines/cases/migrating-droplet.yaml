# A droplet in a uniform gradient of tension moves towards the lower one. `speed` is that of Young, Goldstein and Block
# (1959). The radius and the ambient viscosity are 1, and two symmetry planes leave a quarter of the box.
format: 1
title: A droplet migrates in a gradient of tension
extends: methods/viscous
parameters:
  n: 8   # cells in a radius
  L: 16
  ratio: 1
  gradient: 0.1
  speed: 2 * gradient / (3 * (2 + 3 * ratio))
grid:
  size: [L, L / 2, L / 2]
  cells: [L * n, L * n / 2, L * n / 2]
  origin: [-L / 2, 0, 0]
boundaries: {x: slip, y: slip, z: slip}
fluids:
  ambient: {density: 0.05, viscosity: 1}
  droplet: {density: 0.05, viscosity: ratio}
  surface_tension: 1
droplets: [sphere: {center: [0, 0, 0], radius: 1}]
time: {end: 1 / (n * speed)}   # a cell of travel
stages:
  surface_tension: {coefficient: 1 - gradient * x}

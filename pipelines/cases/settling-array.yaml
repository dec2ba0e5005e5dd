# Creeping flow through a cubic array of droplets, at 6.5% by volume. `speed` is that of Hasimoto (1959) and Sangani
# (1987), for a buoyancy of 1 per unit volume.
format: 1
title: A cubic array of droplets settles
extends: methods/viscous
parameters:
  n: 32   # the droplet is n / 2 cells across
  ratio: 1
  a: 0.25
  c: 4 / 3 * pi * a^3
  b: (2 + 3 * ratio) / (3 + 3 * ratio)
  speed: c / (6 * pi * a * b) * (1 - 1.760119 * b * c^(1 / 3) + c * ratio / (1 + ratio))
grid: {size: [1, 1, 1], cells: [n, n, n]}
boundaries: {x: periodic, y: periodic, z: periodic}
fluids:
  ambient: {density: 1, viscosity: 1}
  droplet: {density: 1.001, viscosity: ratio}
  surface_tension: 0.25
gravity: [1000, 0, 0]
droplets: [sphere: {center: [0.5123, 0.4931, 0.5057], radius: a}]
time: {end: 2 / (n * speed)}   # two cells of travel

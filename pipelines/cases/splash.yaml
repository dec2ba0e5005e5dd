# The cells are 3 cm wide, so the sheets that the water throws up are thinner than they are. In SI units.
format: 1
title: Water splashes in a tank, on a coarse grid
extends: methods/default
parameters: {n: 32}
grid: {size: [2, 1], cells: [2 * n, n]}
boundaries: {x: slip, y: slip}
fluids:
  ambient: {density: 1.2, viscosity: 1.8e-5}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 0.072
gravity: [0, -9.81]
level_sets: single
droplets: [expression: 'max(x - 0.4, y - 0.8)']
time: {end: 4}

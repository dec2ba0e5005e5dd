# The column of Martin and Moyce, Phil. Trans. R. Soc. A 244 (1952): 2.25 inches wide, and twice as high. In SI units.
format: 1
title: A column of water collapses in air
extends: methods/default
parameters: {n: 32, a: 0.05715}   # cells across the column, and its width
grid: {size: [8 * a, 3 * a], cells: [8 * n, 3 * n]}
boundaries: {x: slip, y: slip}
fluids:
  ambient: {density: 1.2, viscosity: 1.8e-5}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 0.072
gravity: [0, -9.81]
level_sets: single
droplets: [expression: 'max(x - a, y - 2 * a)']
time: {end: 0.6}
output: {diagnostics_every: 0.004, fields_every: 0.12}
stages:
  front: {plugin: front, axis: x}

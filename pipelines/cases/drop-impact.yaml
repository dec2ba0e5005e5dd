# A quarter of the flow, between two planes of symmetry. The Weber number is 110. In SI units.
format: 1
title: A drop of water strikes a pool
extends: methods/default
parameters: {n: 16, D: 0.002, U: 2}   # cells across the drop, its diameter and its speed
grid: {size: [3 * D, 3 * D, 5 * D], cells: [3 * n, 3 * n, 5 * n], origin: [0, 0, -2.5 * D]}
boundaries: {x: slip, y: slip, z: slip}
fluids:
  ambient: {density: 1.2, viscosity: 1.8e-5}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 0.072
gravity: [0, 0, -9.81]
level_sets: single
droplets:
  - expression: z
  - sphere: {center: [0, 0, D], radius: D / 2}
initial: {velocity: [0, 0, 'x^2 + y^2 + (z - D)^2 < (D / 2 + 2 * D / n)^2 ? -U : 0']}
time: {end: 0.012}

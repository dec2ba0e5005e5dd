# A 2D drop of 2 mm. Its speed must stay under g t, that of a fall in a vacuum. In SI units.
format: 1
title: A drop of water falls from rest in air
extends: methods/default
parameters: {n: 16, D: 0.002}   # cells across the drop, and its diameter
grid: {size: [4 * D, 16 * D], cells: [4 * n, 16 * n]}
boundaries: {x: slip, y: slip}
fluids:
  ambient: {density: 1.2, viscosity: 1.8e-5}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 0.072
gravity: [0, -9.81]
droplets: [sphere: {center: [2 * D, 14.5 * D], radius: D / 2}]
time: {end: 0.065}

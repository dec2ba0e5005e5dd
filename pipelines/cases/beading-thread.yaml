# Two wavelengths of the Rayleigh-Plateau instability, across a periodic boundary. Symmetry planes leave a quarter.
format: 1
title: A thread of water in oil breaks into beads
extends: methods/viscous
parameters: {n: 10, a: 20e-6}   # cells in the radius, and the radius
grid: {size: [24 * a, 3.2 * a, 3.2 * a], cells: [24 * n, 3.2 * n, 3.2 * n]}
boundaries: {x: periodic, y: slip, z: slip}
fluids:
  ambient: {density: 773, viscosity: 3e-3}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 5e-3
droplets: [expression: sqrt(y^2 + z^2) - a * (1 - 0.1 * cos(pi * (x / a - 3) / 6))]
time: {end: 1.2e-3}
stages: {breakup: split}

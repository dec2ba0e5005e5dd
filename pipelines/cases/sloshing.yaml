# The first mode of a tank 20 cm wide and half as deep, for 20 periods. In SI units.
format: 1
title: Water sloshes in a tank
extends: methods/default
parameters: {n: 64, L: 0.2, depth: 0.1, a: 0.01, period: 2 * pi / sqrt(9.81 * pi / L * tanh(pi * depth / L))}
grid: {size: [L, 0.75 * L], cells: [n, 0.75 * n], origin: [0, -depth]}
boundaries: {x: slip, y: slip}
fluids:
  ambient: {density: 1.2, viscosity: 1.8e-5}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 0.072
gravity: [0, -9.81]
droplets: [expression: y - a * cos(pi * x / L)]
time: {end: 20 * period}
output: {diagnostics_every: period / 20}

# Half a wavelength of 10 cm, between two planes of symmetry. In SI units.
format: 1
title: Water falls through air in a Rayleigh-Taylor instability
extends: methods/default
parameters: {n: 32, L: 0.05}
grid: {size: [L, 8 * L], cells: [n, 8 * n], origin: [0, -6 * L]}
boundaries: {x: slip, y: no-slip}
fluids:
  ambient: {density: 1.2, viscosity: 1.8e-5}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 0.072
gravity: [0, -9.81]
level_sets: single
droplets: [expression: -y - 0.05 * L * cos(pi * x / L)]
time: {end: 0.4}

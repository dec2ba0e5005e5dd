# The flow sweeps the surfactant to the rear, and its Marangoni stress resists. While diffusion keeps the coverage nearly
# uniform, the droplet settles as a clean one whose viscosity ratio is larger by M / 3 (Levich 1962).
format: 1
title: A surfactant slows a settling droplet
extends: cases/settling-array
parameters:
  ratio: 0.1
  M: 3   # the Gibbs elasticity times the radius, over the ambient viscosity times the diffusivity
  E: 0.8
  effective: ratio + M / 3
  b: (2 + 3 * effective) / (3 + 3 * effective)
  speed: c / (6 * pi * a * b) * (1 - 1.760119 * b * c^(1 / 3) + c * effective / (1 + effective))
fluids: {surface_tension: 0.5}
time: {end: 40}
stages:
  surfactant: {plugin: insoluble-surfactant, coverage: 0.5, elasticity: E, diffusivity: 0.5 * E * 0.5 * a / M}

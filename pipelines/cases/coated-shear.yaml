# The flow sweeps the surfactant to the tips, which then stretch further. `expected` is the deformation of Stone and Leal
# (1990), for a small Ca and a nearly uniform coverage. Ca is that of the lowered tension.
format: 1
title: A coated droplet in shear
extends: [cases/droplet-in-shear, methods/viscous]
parameters:
  n: 8
  Ca: 0.04
  Re: 0.01
  L: 16
  H: 16
  W: 8
  ratio: 0.1
  M: 5   # the Gibbs elasticity times the radius, over the ambient viscosity times the diffusivity
  E: 1
  clean: 1 / (Ca * (1 - 0.5 * E))
  expected: Ca * 5 / 8 * (16 + 19 * ratio + 4 * M) / (10 + 10 * ratio + 2 * M)
fluids:
  droplet: {viscosity: ratio}
  surface_tension: clean
time: {end: 15 * Ca}
output: {diagnostics_every: Ca, fields_every: 5 * Ca}
stages:
  surfactant: {plugin: insoluble-surfactant, coverage: 0.5, elasticity: E, diffusivity: 0.5 * E * clean / M}

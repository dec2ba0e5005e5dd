# A small standing wave between two fluids of equal kinematic viscosity, as Ge et al. (2018) set it up: the wavelength,
# the surface tension and the upper fluid's density are 1. Prosperetti (1981) gives its amplitude over time.
format: 1
extends: methods/default
parameters: {n: 64, ratio: 100, Re: 100, a0: 0.01, height: 3}
grid:
  size: [1, height]
  cells: [n, height * n]
  origin: [0, -height / 2]
boundaries: {x: periodic, y: no-slip}
fluids:
  ambient: {density: 1, viscosity: 1 / Re}
  droplet: {density: ratio, viscosity: ratio / Re}
  surface_tension: 1
droplets:
  - expression: y - a0 * cos(2 * pi * x)
time: {end: 10}
output: {diagnostics_every: 0.02, fields_every: 2}
stages:
  wave: wave-amplitude

# The paper's test of spurious currents. Nothing should move, so max_speed is the error; its capillary number is
# max_speed * mu / sigma.
format: 1
title: A droplet at rest
extends: methods/default
parameters: {La: 120, n: 32, D: 0.4, mu: 0.1, sigma: 1, rho: La * mu^2 / (sigma * D)}
grid:
  size: [1, 1]
  cells: [n, n]
boundaries: {x: slip, y: slip}
fluids:
  ambient: {density: rho, viscosity: mu}
  droplet: {density: rho, viscosity: mu}
  surface_tension: sigma
droplets:
  - sphere: {center: [0.5, 0.5], radius: D / 2}
time: {end: 250 * mu * D / sigma}

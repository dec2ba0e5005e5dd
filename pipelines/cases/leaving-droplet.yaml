# The capillary number is 3e-4, so the droplet should leave as a circle, and stir nothing. In SI units.
format: 1
title: A droplet of oil leaves a channel of water
extends: methods/default
parameters: {n: 32, H: 200e-6, U: 0.01}   # cells across the channel, its height and the mean speed
grid: {size: [3 * H, H], cells: [3 * n, n]}
boundaries:
  x: {low: {type: inflow, velocity: [6 * U * y / H * (1 - y / H), 0]}, high: outflow}
  y: no-slip
fluids:
  ambient: {density: 1000, viscosity: 1e-3}
  droplet: {density: 800, viscosity: 3e-3}
  surface_tension: 0.03
droplets: [sphere: {center: [2.4 * H, H / 2], radius: H / 4}]
initial: {velocity: [6 * U * y / H * (1 - y / H), 0]}
time: {end: H / U}

# In 2D, at 30% by area. Droplets merge after two units of strain in contact.
format: 1
title: A sheared emulsion of water in oil coarsens
extends: methods/default
parameters: {n: 6, R: 100e-6, rate: 200, drainage: 2 / rate}   # cells in a radius, the radius, and the shear rate
grid: {size: [32 * R, 20 * R], cells: [32 * n, 20 * n], origin: [0, -10 * R]}
boundaries:
  x: periodic
  y:
    low: {type: no-slip, velocity: [-10 * R * rate, 0]}
    high: {type: no-slip, velocity: [10 * R * rate, 0]}
fluids:
  ambient: {density: 773, viscosity: 3e-3}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 2e-3
droplets:
  - random: {count: 60, radius: R, seed: 1, min_gap: R / 3}
initial: {velocity: [rate * y, 0]}
time: {end: 20 / rate}
stages:
  coalescence: {plugin: film-drainage, time: drainage}
  breakup: split

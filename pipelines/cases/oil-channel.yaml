# At Ca = 0.03 and Re = 0.014. The force is that of a mean speed U without the droplet, which then travels at 2.03 U.
format: 1
title: A water droplet in mineral oil crosses 0.1 mm of a square channel
extends: methods/viscous
parameters: {n: 32, W: 100e-6, U: 5e-3, mu: 0.03}
grid: {size: [W, W, W], cells: [n, n, n]}
boundaries: {x: periodic, y: no-slip, z: no-slip}
fluids:
  ambient: {density: 850, viscosity: mu}
  droplet: {density: 1000, viscosity: 1e-3}
  surface_tension: 5e-3
droplets: [sphere: {center: [W / 2, W / 2, W / 2], radius: 0.35 * W}]
time: {end: W / U}
stages:
  forcing: {plugin: body-force, force: [28.454 * mu * U / W^2, 0, 0]}

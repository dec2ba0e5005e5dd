# At a Weber number of 8, and off centre by a third of a diameter. A symmetry plane leaves half of the box.
format: 1
title: Two drops of water collide in air, and merge
extends: methods/default
parameters: {n: 10, R: 150e-6, U: 0.7}   # cells in a radius, the radius, and each drop's speed
grid: {size: [8 * R, 6 * R, 3 * R], cells: [8 * n, 6 * n, 3 * n], origin: [-4 * R, -3 * R, 0]}
boundaries: {x: periodic, y: periodic, z: slip}
fluids:
  ambient: {density: 1.2, viscosity: 1.8e-5}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 0.072
droplets:
  - sphere: {center: [-1.4 * R, -R / 3, 0], radius: R}
  - sphere: {center: [1.4 * R, R / 3, 0], radius: R}
initial:
  velocity: ["(abs(x) - 1.4 * R)^2 + (y - sign(x) * R / 3)^2 + z^2 < (1.25 * R)^2 ? -sign(x) * U : 0", 0, 0]
time: {end: 5 * R / U}
stages:
  coalescence: {plugin: film-drainage, time: 0}
  breakup: split

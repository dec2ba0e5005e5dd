# A drop of 1.4 mm falls at about 5 m/s, so this stream holds it up. A quarter of the flow, between two planes of
# symmetry. In SI units.
format: 1
title: A raindrop floats in a stream of air
extends: methods/default
parameters: {n: 16, D: 0.0014, U: 5}   # cells across the drop, its diameter and the stream's speed
grid: {size: [2 * D, 2 * D, 7 * D], cells: [2 * n, 2 * n, 7 * n], origin: [0, 0, -2 * D]}
boundaries:
  x: slip
  y: slip
  z: {low: {type: inflow, velocity: [0, 0, U]}, high: outflow}
fluids:
  ambient: {density: 1.2, viscosity: 1.8e-5}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 0.072
gravity: [0, 0, -9.81]
droplets: [sphere: {center: [0, 0, 0], radius: D / 2}]
initial: {velocity: [0, 0, 'x^2 + y^2 + z^2 < (D / 2 + 2 * D / n)^2 ? 0 : U']}
time: {end: 0.01}

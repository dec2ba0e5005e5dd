# A water droplet that oil pushes through a round throat of half its diameter. A quarter of the pipe is in the box.
# The column inlet_pressure shows what it takes.
format: 1
title: A droplet through a constriction
extends: methods/viscous
parameters: {n: 16, R: 50e-6, U: 2e-3} # cells in the pipe's radius R, and the mean speed there
grid: {size: [8 * R, R, R], cells: [8 * n, n, n], origin: [-4 * R, 0, 0]}
boundaries: {x: no-slip, y: {low: slip, high: no-slip}, z: {low: slip, high: no-slip}}
fluids:
  ambient: {density: 850, viscosity: 0.03}
  droplet: {density: 1000, viscosity: 0.001}
  surface_tension: 0.005
channels:
  - expression: sqrt(y^2 + z^2) - R * (1 - 0.6 * exp(-(x / R)^2))
openings:
  inlet: {side: x-low, flow_rate: U * pi * R^2 / 4}
  outlet: {side: x-high, pressure: 0}
droplets:
  - sphere: {center: [-2.5 * R, 0, 0], radius: 0.8 * R}
time: {end: 1.25 * R / U}
stages: {breakup: split}

# A droplet in a uniform stream should feel nothing. Any other velocity comes from errors in its curvature.
format: 1
title: A droplet advected by a uniform stream
extends: methods/default
parameters: {U: 0.4}
grid: {size: [48, 48], cells: [48, 48]}
boundaries: {x: periodic, y: periodic}
fluids:
  ambient: {density: 1, viscosity: 0.5}
  droplet: {density: 1, viscosity: 0.5}
  surface_tension: 20
droplets:
  - sphere: {center: [24, 24], radius: 8}
initial:
  velocity: [U * cos(0.44), U * sin(0.44)]
time: {end: 60 / U}
output: {diagnostics_every: 1, fields_every: 30 / U}

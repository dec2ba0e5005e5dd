# The first benchmark of Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009).
format: 1
title: A rising bubble at density ratio 10
extends: methods/default
parameters: {n: 64}   # cells for each unit of length
grid:
  size: [1, 2]
  cells: [n, 2 * n]
boundaries: {x: slip, y: no-slip}
fluids:
  ambient: {density: 1000, viscosity: 10}
  droplet: {density: 100, viscosity: 1}
  surface_tension: 24.5
gravity: [0, -0.98]
droplets:
  - sphere: {center: [0.5, 0.5], radius: 0.25}
time: {end: 3}
output: {diagnostics_every: 0.01, fields_every: 0.5}
stages:
  rise: rise
  roundness: roundness

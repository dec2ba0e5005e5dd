# The small, plane counterpart of cases/doublet, run on until the film is far thinner than a cell.
format: 1
title: Two droplets pressed together by depletion
extends: methods/default
parameters: {n: 96, R: 0.5, r_s: 1 / 16, p_os: 40}
grid:
  size: [3, 1]
  cells: [n, n / 3]
  origin: [-1.5, 0]
boundaries: {x: periodic, y: slip}
fluids:
  ambient: {density: 1, viscosity: 0.1}
  droplet: {density: 1, viscosity: 0.1}
  surface_tension: 20
droplets:
  - sphere: {center: [-R - r_s / 2, 0], radius: R}
  - sphere: {center: [R + r_s / 2, 0], radius: R}
time: {end: 0.75}
output: {diagnostics_every: 0.01, fields_every: 0.25}
stages:
  depletion: {plugin: depletion, osmotic_pressure: p_os, micelle_radius: r_s}

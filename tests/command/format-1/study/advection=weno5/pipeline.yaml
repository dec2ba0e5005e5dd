format: 1
title: A rising bubble at density ratio 10
parameters: {n: 16}
grid: {size: [1, 2], cells: [16, 32], origin: [0, 0], ranks: [0, 0], band: 5}
boundaries: {x: slip, y: no-slip}
fluids:
  ambient: {density: 1000, viscosity: 10}
  droplet: {density: 100, viscosity: 1}
  surface_tension: 24.5
gravity: [0, -0.98]
buoyancy_only: false
level_sets: per-droplet
initial: {velocity: [0, 0]}
time: {end: 0.1, max_steps: off, dt: off, safety: 1}
output: {diagnostics_every: 0.05, fields_every: 0.1, checkpoint_every: off, checkpoint_minutes: 10}
stages:
  advection: {plugin: weno5, one_stage_below: 0.113, every: 1}
  contact: {plugin: no-overlap, every: 1}
  correction: {plugin: icls, speed: uniform, every: 10}
  curvature: {plugin: central, order: 4, interface: geometric, every: 1}
  diagnostics: {plugin: diagnostics, every: 1}
  droplets: {plugin: droplet-statistics, every: 1}
  fields: {plugin: hdf5-writer, every: 1}
  gaps: {plugin: min-gap, every: 1}
  materials: {plugin: mixture, density: smoothed, viscosity: harmonic-edges, width: 1.5, every: 1}
  momentum: {plugin: adams-bashforth, convection: central, every: 1}
  poisson: {plugin: fft, every: 1}
  projection: {plugin: automatic, tolerance: 0.01, every: 1}
  reinitialization:
    plugin: closest-point
    when: needed
    tolerance: 0.02
    distance: 1.9
    patience: 40
    every: 1
  rise: {plugin: rise, droplet: 0, window: 0.1, every: 1}
  roundness: {plugin: roundness, every: 1}
  surface_tension: {plugin: ghost-fluid, films: smoothed, every: 1}
  tables: {plugin: csv-writer, every: 1}
droplets:
  - sphere: {center: [0.5, 0.5], radius: 0.25}

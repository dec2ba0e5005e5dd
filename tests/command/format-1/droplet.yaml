# checkpoint.h5 is the last checkpoint of this pipeline under Meniscus 1.0.0, with --set time.max_steps=24.
format: 1
parameters: {}
grid: {size: [1, 1], cells: [16, 16], origin: [0, 0], ranks: [0, 0], band: 5}
boundaries: {x: periodic, y: slip}
fluids:
  ambient: {density: 1, viscosity: 0.02}
  droplet: {density: 0.5, viscosity: 0.01}
  surface_tension: 0.05
gravity: [0, 0]
buoyancy_only: true
level_sets: per-droplet
initial: {velocity: [0.5, 0]}
time: {end: 0.6, max_steps: off, dt: 0.01, safety: 1}
output: {diagnostics_every: 0.006, fields_every: off, checkpoint_every: end, checkpoint_minutes: 10}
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
  reinitialization: {plugin: closest-point, when: needed, tolerance: 0.02, distance: 1.9, patience: 40, every: 1}
  surface_tension: {plugin: ghost-fluid, films: smoothed, every: 1}
  tables: {plugin: csv-writer, every: 1}
droplets:
  - sphere: {center: [0.8, 0.5], radius: 0.28}

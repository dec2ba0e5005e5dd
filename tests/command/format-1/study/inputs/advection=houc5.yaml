# Fingerprint 84191d0ff52aba21
# ranks: 1
# Meniscus: 1.0.0 build d51a952074aa360c
# the plugin adams-bashforth: build 3b987f0c23233229
# the plugin automatic: build 5d629ed87f7aeca9
# the plugin central: build f5487e0bc61403f4
# the plugin closest-point: build 97b2ced0feaf112d
# the plugin csv-writer: build 0f04629f41b304f5
# the plugin diagnostics: build 8824daf4bd5405ef
# the plugin droplet-statistics: build 9f81dff65e76de82
# the plugin fft: build f711a10a088958b0
# the plugin ghost-fluid: build d3a4a67ab632aa86
# the plugin hdf5-writer: build 0313ac358f8a7703
# the plugin houc5: build fab0f42543e04290
# the plugin icls: build 044dd1bf77b97878
# the plugin min-gap: build 95a70082bd724291
# the plugin mixture: build a7b94c7900d28ee0
# the plugin no-overlap: build e90df241fd7dd572
# the plugin rise: build 3708bc20a110ee77
# the plugin roundness: build 39c46725c43eaeb6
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
  advection: {plugin: houc5, one_stage_below: 0.113, every: 1}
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

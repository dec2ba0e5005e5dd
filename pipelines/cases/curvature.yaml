# The error of the curvature of a circle. Nothing moves: the one step only ends the run.
format: 1
parameters: {n: 32, R: 0.25}
grid: {size: [1, 1], cells: [n, n]}
boundaries: {x: periodic, y: periodic}
droplets:
  - sphere: {center: [0.5, 0.5], radius: R}
time: {end: 1, dt: 1}
output: {diagnostics_every: 1, fields_every: off, checkpoint_every: off}
stages:
  curvature: central
  error: {plugin: curvature-error, radius: R}
  tables: csv-writer

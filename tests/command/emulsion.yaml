# Twenty droplets that attract one another in a shear flow, with much writing to be interrupted in.
format: 1
extends: case.yaml
grid: {size: [3.35, 2.95], cells: [67, 59]}
initial: {velocity: [y / 2.95 + 0.4, 0]}
droplets:
  - random: {count: 20, radius: {min: 0.205, max: 0.24}, seed: 1, min_gap: 0.06}
time: {end: 8}
output: {diagnostics_every: 0.03, fields_every: 0.1, checkpoint_every: 0.13}
stages:
  depletion: {plugin: depletion, osmotic_pressure: 0.05, micelle_radius: 0.1}

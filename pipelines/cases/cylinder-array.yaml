# Creeping flow through a square array of cylinders, which fill the share c of the box.
format: 1
extends: methods/viscous
parameters: {n: 64, c: 0.3, a: sqrt(c / pi)}
grid: {size: [1, 1], cells: [n, n]}
boundaries: {x: periodic, y: periodic}
fluids: {ambient: {density: 1, viscosity: 1}}
solids:
  - sphere: {center: [0.5, 0.5], radius: a}
stages: {forcing: {plugin: body-force, force: [1, 0]}}
time: {end: 0.5}

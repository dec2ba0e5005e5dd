format: 1
title: >-
  One period of an oscillating droplet against Lamb's theory, which holds for small amplitudes and low viscosity. The
  error is in the deformation, as a share of its first value.
pipeline: cases/oscillating-droplet
variants:
  default: {}
  patience-20: {set: {stages.reinitialization.patience: 20}}
  patience-80: {set: {stages.reinitialization.patience: 80}}
  tolerance-alone: {set: {stages.reinitialization.patience: 0}}
  paper: {set: {extends: methods/paper}}
vary: {parameters.n: [32, 64, 96]}
define:
  start: (stretch^2 - 1) / (stretch^2 + 1)
  deformation_exact: start * exp(-4 * nu * time / R^2) * abs(cos(omega * time))
  error: (deformation - deformation_exact) / start
compare: [max_abs(error), max(max_speed), steps]
plots: [{y: deformation}]

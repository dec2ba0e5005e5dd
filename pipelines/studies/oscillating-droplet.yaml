format: 1
title: >-
  One period of an oscillating droplet against Lamb's theory, which holds for small amplitudes and low viscosity. The
  error is in the deformation, as a share of its first value.
pipeline: cases/oscillating-droplet
variants:
  default: {}
  reinitialized: {set: {stages.reinitialization: {when: always, every: 20}}}
  paper: {set: {extends: methods/paper}}
vary: {parameters.n: [32, 64, 96]}
define:
  start: (stretch^2 - 1) / (stretch^2 + 1)
  deformation_exact: start * exp(-4 * nu * time / R^2) * abs(cos(omega * time))
  error: (deformation - deformation_exact) / start
compare: [max_abs(error), max(max_speed), steps]
plots: [{y: deformation}]

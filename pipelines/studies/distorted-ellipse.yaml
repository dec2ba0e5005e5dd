format: 1
title: How well ten reinitializations by each method restore a distorted level set, and how far they move its interface.
pipeline: cases/distorted-ellipse
variants:
  closest-point: {}
  hamilton-jacobi: {set: {stages.reinitialization: {plugin: hamilton-jacobi, when: always}}}
  subcell-fix: {set: {stages.reinitialization: {plugin: hamilton-jacobi, when: always, subcell_fix: true}}}
  fast-marching: {set: {stages.reinitialization: {plugin: fast-marching, when: always}}}
vary:
  parameters.n: [50, 100, 200]
compare: [gradient_error, volume_error, shape_error, step_seconds]
convergence: {over: parameters.n, errors: [gradient_error, volume_error]}

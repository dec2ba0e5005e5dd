format: 1
title: What the volume correction and reinitialization do to a circle that a vortex draws out and winds back.
pipeline: cases/single-vortex
variants:
  kinematic: {expect: {max_abs(volume_error): {at_most: 1e-10}}}
  curvature-speed:
    set: {stages.correction.speed: curvature}
    expect: {max_abs(volume_error): {at_most: 1e-10}}
  uncorrected: {set: {stages.correction: off}}
  # Within the paper's ranges: reinitialization every 5 to 20 steps, and correction every 5 to 10.
  paper:
    set:
      stages.reinitialization: &paper {plugin: hamilton-jacobi, when: always, iterations: 2, every: 20}
      stages.correction: {speed: curvature, every: 10}
  paper-uncorrected: {set: {stages.reinitialization: *paper, stages.correction: off}}
vary:
  parameters.n: [64, 128, 256]
compare: [shape_error, volume_error, max_abs(volume_error), step_seconds]
convergence: {over: parameters.n, errors: [shape_error]}

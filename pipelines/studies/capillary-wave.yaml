format: 1
title: Capillary waves at four density ratios, against Prosperetti's solution.
pipeline: cases/capillary-wave
variants: {default: {}}
compare: [rms_amplitude_error, steps, step_seconds]
plots: [{y: amplitude}, {y: amplitude_error}]
expect:
  rms_amplitude_error: {at_most: 0.005}
  steps: {at_most: 30000}
cases:
  ratio 10:
    set: {parameters.ratio: 10}
    expect: {rms_amplitude_error: {at_most: 0.01}}
    variants: &paper
      paper: {set: {extends: methods/paper}, expect: {rms_amplitude_error: off, steps: off}}
  ratio 100: {set: {parameters.ratio: 100}, variants: *paper}
  # Here the arithmetic viscosity of methods/paper would take 100,000 steps or more.
  ratio 1000: {set: {parameters.ratio: 1000}}
  ratio 10000: {set: {parameters.ratio: 10000}}

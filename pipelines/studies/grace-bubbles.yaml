format: 1
title: The paper's four bubbles from Grace's diagram, against the measured Reynolds numbers and the paper's volume loss.
pipeline: cases/grace-bubble-quarter
set:
  # The volume error is largest between corrections. With a correction in every step, no sample would show any.
  stages.correction.every: 2
  # A reinitialization changes the volume more than a step of advection does, so each is corrected in its own step.
  stages.reinitialization.every: 2
  # Shorter than any step, so that every step is sampled.
  output.diagnostics_every: 1e-9
# The upper bounds are the paper's. The lower one fails if the samples see only corrected volumes.
variants:
  spherical:
    set: {parameters.M: 1e-3, parameters.Eo: 1}
    reference: {reynolds: 1.7}
    expect: {worst_volume_error: {at_least: 1e-11, at_most: 9.86e-7}}
  ellipsoidal:
    set: {parameters.M: 0.1, parameters.Eo: 10}
    reference: {reynolds: 4.6}
    expect: {worst_volume_error: {at_least: 1e-11, at_most: 3.32e-6}}
  skirted:
    set: {parameters.M: 1, parameters.Eo: 100}
    reference: {reynolds: 20}
    expect: {worst_volume_error: {at_least: 1e-11, at_most: 1.64e-4}}
  dimpled:
    set: {parameters.M: 1000, parameters.Eo: 100}
    reference: {reynolds: 1.5}
    expect: {worst_volume_error: {at_least: 1e-11, at_most: 3.28e-5}}
compare: [reynolds, worst_volume_error, sphericity, steps]
expect:
  reynolds: {within: 12%}

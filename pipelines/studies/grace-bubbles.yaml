format: 1
title: The paper's four bubbles from Grace's diagram, against the measured Reynolds numbers and the paper's volume loss.
pipeline: cases/grace-bubble-quarter
variants:
  spherical:
    set: {parameters.M: 1e-3, parameters.Eo: 1}
    reference: {reynolds: 1.7}
    expect: {loss: {at_most: 9.86e-7}}
  ellipsoidal:
    set: {parameters.M: 0.1, parameters.Eo: 10}
    reference: {reynolds: 4.6}
    expect: {loss: {at_most: 3.32e-6}}
  skirted:
    set: {parameters.M: 1, parameters.Eo: 100}
    reference: {reynolds: 20}
    expect: {loss: {at_most: 1.64e-4}}
  dimpled:
    set: {parameters.M: 1000, parameters.Eo: 100}
    reference: {reynolds: 1.5}
    expect: {loss: {at_most: 3.28e-5}}
define: {loss: abs(volume_error)}
compare: [reynolds, loss, worst_volume_error, sphericity, steps]
expect:
  reynolds: {within: 12%}

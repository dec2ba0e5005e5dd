format: 1
title: The 3D deformation test, with the kinematic method.
pipeline: cases/deformation-3d
variants:
  coarse: {set: {parameters.n: 64}}
  fine: {set: {parameters.n: 128}, expect: {shape_error: {at_most: 2e-3}}}
compare: [shape_error, max_abs(volume_error), step_seconds]
expect:
  max_abs(volume_error): {at_most: 1e-10}

format: 1
title: The advection schemes alone, on one revolution of Zalesak's disk and on the paper's three grids.
pipeline: cases/zalesak
vary:
  stages.advection: [houc5, weno5, semi-lagrangian]
  parameters.n: [50, 100, 200]
compare: [shape_error, volume_error, step_seconds]
convergence: {over: parameters.n, errors: [shape_error]}

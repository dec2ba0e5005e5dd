format: 1
title: Every plugin of the method, swapped into the first case of Hysing et al. (2009) at h = 1/40 by one override.
pipeline: cases/hysing-1
set: {parameters.n: 40, output.fields_every: off, output.checkpoint_every: off}
mode: one-at-a-time
vary:
  stages.advection: [houc5, weno5, semi-lagrangian]
  stages.reinitialization: [closest-point, hamilton-jacobi, fast-marching]
  stages.contact: [no-overlap]
  stages.correction: [icls, {plugin: icls, speed: curvature}]
  stages.curvature: [central, least-squares]
  stages.materials: [mixture]
  stages.momentum: [adams-bashforth, {plugin: adams-bashforth, convection: weno5}]
  stages.surface_tension: [ghost-fluid, csf]
  stages.projection: [automatic, fast-p-star, variable-density]
  stages.poisson: [fft, multigrid, petsc]
compare: [height, steps, step_seconds]
reference: {height: 1.0817}
expect: {height: {within: 3%}}
cases:
  one rank: {ranks: 1}
  two ranks: {ranks: 2}

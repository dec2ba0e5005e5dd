# A level set far from a distance function, reinitialized once in each step with no flow. Ge et al. (2018) leave out
# the distortion; this is that of Russo and Smereka, J. Comput. Phys. 163 (2000).
format: 1
title: Reinitializing a distorted ellipse
extends: methods/kinematic
parameters: {n: 200}
# The first slopes reach 25, so a band of the usual width would clamp the cells beside the interface.
grid: {size: [10, 10], cells: [n, n], origin: [-5, -5], band: 100}
boundaries: {x: slip, y: slip}
droplets:
  - expression: (0.1 + (x - 3.5)^2 + (y - 2)^2) * (sqrt(x^2 / 4 + y^2 / 16) - 1)
    redistance: false
time: {end: 10, dt: 1}
output: {diagnostics_every: 1, fields_every: 5}
stages:
  flow: {velocity: [0, 0]}
  reinitialization: {when: always}
  correction: off
  shape: shape-error
  gradient: gradient-error

# One revolution of a slotted disk (Zalesak, J. Comput. Phys. 31, 1979), by advection alone, as in Ge et al. (2018).
# The paper leaves out the slot's length; 0.25 is the usual one.
format: 1
title: Zalesak's disk
extends: methods/kinematic
parameters: {n: 100}
grid: {size: [1, 1], cells: [n, n], origin: [-0.5, -0.5]}
boundaries: {x: periodic, y: periodic}
droplets:
  - expression: max(sqrt(x^2 + (y - 0.25)^2) - 0.15, min(0.025 - abs(x), 0.35 - y))
    redistance: false
time: {end: 1}
output: {diagnostics_every: 0.05, fields_every: 0.25}
stages:
  flow: {velocity: [-2 * pi * y, 2 * pi * x]}
  reinitialization: off
  correction: off
  shape: shape-error

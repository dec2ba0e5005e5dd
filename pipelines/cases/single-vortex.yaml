# A vortex draws a circle out into a spiral and winds it back (Rider and Kothe, J. Comput. Phys. 141, 1998).
format: 1
title: A circle in a single vortex
extends: methods/kinematic
parameters: {n: 128, T: 8}
grid: {size: [1, 1], cells: [n, n]}
boundaries: {x: slip, y: slip}
droplets:
  - sphere: {center: [0.5, 0.75], radius: 0.15}
time: {end: T}
output: {diagnostics_every: T / 80, fields_every: T / 4}
stages:
  flow:
    velocity:
      - -sin(pi * x)^2 * sin(2 * pi * y)
      - sin(2 * pi * x) * sin(pi * y)^2
    time_factor: cos(pi * t / T)
  shape: shape-error

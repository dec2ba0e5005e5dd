# Two vortices stretch a sphere into a thin sheet and bring it back (LeVeque, SIAM J. Numer. Anal. 33, 1996).
format: 1
title: The 3D deformation test
extends: methods/kinematic
parameters: {n: 128, T: 3}
grid: {size: [1, 1, 1], cells: [n, n, n]}
boundaries: {x: slip, y: slip, z: slip}
droplets:
  - sphere: {center: [0.35, 0.35, 0.35], radius: 0.15}
time: {end: T}
output: {diagnostics_every: T / 30, fields_every: T / 4}
stages:
  flow:
    velocity:
      - 2 * sin(pi * x)^2 * sin(2 * pi * y) * sin(2 * pi * z)
      - -sin(2 * pi * x) * sin(pi * y)^2 * sin(2 * pi * z)
      - -sin(2 * pi * x) * sin(2 * pi * y) * sin(pi * z)^2
    time_factor: cos(pi * t / T)
  shape: shape-error

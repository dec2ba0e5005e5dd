# A half droplet of water in oil spreads or draws in on a wall, until it is a spherical cap at the contact angle.
# A quarter of it is in the box. `wetted` is the area that this quarter then covers, and `height` that of its centroid.
format: 1
title: A sessile droplet
extends: methods/viscous
parameters:
  n: 16        # cells in the first radius
  a: 50e-6
  angle: 60
  c: cos(angle * pi / 180)
  R: a * (2 / (2 + c) / (1 - c)^2)^(1/3)
  wetted: pi * R^2 * (1 - c^2) / 4
  height: R * (1 - c) * (3 + c) / (4 * (2 + c))
  wide: ceil(4 * max(R * sqrt(1 - c^2), a) / a + 1) / 4
  tall: ceil(4 * max(R * (1 - c), a) / a + 1) / 4
grid: {size: [wide * a, tall * a, wide * a], cells: [wide * n, tall * n, wide * n]}
boundaries: {x: slip, y: {low: {type: no-slip, contact_angle: angle}, high: slip}, z: slip}
fluids:
  ambient: {density: 850, viscosity: 0.003}
  droplet: {density: 1000, viscosity: 0.001}
  surface_tension: 0.03
droplets:
  - sphere: {center: [0, 0, 0], radius: a}
time: {end: "0.001 * max(1, (60 / angle)^2)"}

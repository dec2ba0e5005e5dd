# Water in mineral oil at a cross junction with an orifice, a quarter of which is in the box. Lashkaripour et al.
# (Nat. Commun. 12, 2021) measured droplets of 66.2 um at 28.6 Hz, and 49.6 um at 136 Hz with `faster: 13 / 7`. They give
# no outline or contact angle, so the corners here are square and the walls are not wetted.
format: 1
title: A flow-focusing chip
extends: methods/viscous
parameters:
  n: 16                             # cells across the orifice
  w: 75e-6                          # its width, length and depth; the other channels are twice as wide
  faster: 1
  oil: faster * 0.165e-6 / 3600     # through both side channels
  water: faster * 0.275e-9 / 60
grid: {size: [9 * w, 2.5 * w, w / 2], cells: [9 * n, 2.5 * n, n / 2], origin: [-2.5 * w, 0, 0]}
boundaries: {x: no-slip, y: {low: slip, high: no-slip}, z: {low: slip, high: no-slip}}
fluids:
  ambient: {density: 850, viscosity: 0.0572}
  droplet: {density: 1000, viscosity: 0.001}
  surface_tension: 0.005
channels:
  - box: {low: [-3 * w, -w, -w], high: [w, w, w]}
  - box: {low: [-w, 0, -w], high: [w, 3 * w, w]}
  - box: {low: [w, -w / 2, -w], high: [2 * w, w / 2, w]}
  - box: {low: [2 * w, -w, -w], high: [7 * w, w, w]}
walls: {contact_angle: 180}
openings:
  water: {side: x-low, flow_rate: water / 4, fluid: droplet}
  oil: {side: y-high, flow_rate: oil / 4}
  outlet: {side: x-high, pressure: 0}
droplets:                           # the water has filled its channel
  - expression: sqrt(max(x + 0.5 * w, 0)^2 + max(y - w / 2, 0)^2 + z^2) - w / 2
time: {end: 0.45 / faster}
stages:
  breakup: split
  census: {plugin: droplet-counter, axis: x, at: 4 * w, settle: 0.25 / faster}

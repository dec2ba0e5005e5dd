# Water droplets made in oil at a T-junction, in the squeezing regime. The box holds half of the depth.
# van Steijn, Kleijn and Kreutzer (Lab Chip 10, 2010) give the volume (1.0095 + 1.536 ratio) w^3 / 2.
format: 1
title: A T-junction
extends: methods/viscous
parameters:
  n: 16                   # cells across the channels
  w: 100e-6               # their width; they are half as deep
  Ca: 0.005
  ratio: 1                # of the flow rates, water over oil
  U: Ca * 0.005 / 0.01    # the oil's mean speed
  Q: U * w * w / 4        # its flow rate in the box
  period: (1.0095 + 1.536 * ratio) / ratio * w / U
  length: 7.5 + 1.5 * ratio + 0.25 * (ratio < 1)
grid: {size: [length * w, 4 * w, w / 4], cells: [length * n, 4 * n, n / 4]}
boundaries: {x: no-slip, y: no-slip, z: {low: no-slip, high: slip}}
fluids:
  ambient: {density: 930, viscosity: 0.01}
  droplet: {density: 1000, viscosity: 0.001}
  surface_tension: 0.005
channels:
  - box: {low: [0, 0, 0], high: [length * w, w, w]}
  - box: {low: [1.5 * w, 0, 0], high: [2.5 * w, 4 * w, w]}
walls: {contact_angle: 180}
openings:
  oil: {side: x-low, flow_rate: Q}
  water: {side: y-high, flow_rate: ratio * Q, fluid: droplet}
  outlet: {side: x-high, pressure: 0}
droplets:                 # the water has filled its channel
  - expression: sqrt(max(abs(x - 2 * w) - w / 4, 0)^2 + max(1.25 * w - y, 0)^2 + (z - w / 4)^2) - w / 4
time: {end: 4 * period}
stages:
  breakup: split
  census: {plugin: droplet-counter, axis: x, at: (4.5 + ratio) * w}

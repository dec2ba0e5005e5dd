# The paper's experiment from end to end, in a plane: a T-junction makes droplets, the channel widens so that they slow
# and meet, and depletion holds them together. As in the paper, the micelles are enlarged to the grid's scale.
format: 1
title: From a junction to clusters
extends: methods/viscous
parameters:
  n: 16            # cells across the junction
  w: 50e-6
  U: 0.01          # the oil's mean speed there
  p_os: 100
grid: {size: [22 * w, 7 * w], cells: [22 * n, 7 * n], origin: [0, -3.5 * w]}
boundaries: {x: no-slip, y: no-slip}
fluids:
  ambient: {density: 850, viscosity: 0.03}
  droplet: {density: 1000, viscosity: 0.003}
  surface_tension: 0.005
channels:
  - box: {low: [0, -w / 2], high: [6 * w, w / 2]}
  - box: {low: [1.5 * w, 0], high: [2.5 * w, 4 * w]}
  - box: {low: [6 * w, -3 * w], high: [22 * w, 3 * w]}
walls: {contact_angle: 180}
openings:
  oil: {side: x-low, flow_rate: U * w}
  water: {side: y-high, flow_rate: 0.6 * U * w, fluid: droplet}
  outlet: {side: x-high, pressure: 0}
time: {end: 45 * w / U}
stages:
  breakup: split
  depletion: {plugin: depletion, osmotic_pressure: p_os, micelle_radius: w / 8}
  clusters: clusters
  census: {plugin: droplet-counter, axis: x, at: 7 * w}

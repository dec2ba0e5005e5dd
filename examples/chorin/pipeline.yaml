# A heavy droplet meets a cylinder, between an inlet and a pressure opening, with the new projection.
format: 1
extends: methods/default
grid: {size: [3, 1], cells: [144, 48]}
boundaries: {x: no-slip, y: no-slip}
fluids:
  ambient: {density: 1, viscosity: 0.02}
  droplet: {density: 2, viscosity: 0.04}
  surface_tension: 0.2
solids: [cylinder: {center: [1.2, 0.4], radius: 0.15}]
openings:
  inlet: {side: x-low, flow_rate: 1}
  outlet: {side: x-high, pressure: 0}
droplets: [sphere: {center: [0.5, 0.6], radius: 0.15}]
time: {end: 1}
stages:
  projection: chorin

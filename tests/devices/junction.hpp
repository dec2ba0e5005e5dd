/// A small T-junction, in SI units.
#pragma once

inline constexpr const char* junction = R"(format: 1
extends: methods/viscous
parameters: {n: 8, w: 100e-6, U: 0.01}
grid: {size: [7 * w, 2 * w], cells: [7 * n, 2 * n]}
boundaries: {x: no-slip, y: no-slip}
fluids:
  ambient: {density: 850, viscosity: 0.03}
  droplet: {density: 1000, viscosity: 0.003}
  surface_tension: 0.005
channels:
  - box: {low: [0, 0], high: [7 * w, 1.04 * w]}
  - box: {low: [w, 1.04 * w], high: [2.03 * w, 2 * w]}
walls: {contact_angle: 180}
openings:
  oil: {side: x-low, flow_rate: U * w}
  water: {side: y-high, flow_rate: U * w / 2, fluid: droplet}
  outlet: {side: x-high, pressure: 0}
time: {end: 8 * w / U}
stages: {breakup: split, census: {plugin: droplet-counter, axis: x, at: 5 * w}}
)";

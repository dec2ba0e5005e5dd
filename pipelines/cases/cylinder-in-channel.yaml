# Case 2D-1 of Schäfer and Turek (1996): steady flow past a cylinder at Re = 20. The drag coefficient is 5.5795.
format: 1
extends: methods/default
parameters: {n: 20, U: 0.2} # cells in the diameter, and the mean speed
grid: {size: [2.2, 0.41], cells: [22 * n, 4.1 * n]}
boundaries: {x: no-slip, y: no-slip}
fluids: {ambient: {density: 1, viscosity: 0.001}}
solids:
  - cylinder: {center: [0.2, 0.2], radius: 0.05}
    name: cylinder
openings:
  inlet: {side: x-low, flow_rate: 0.41 * U}
  outlet: {side: x-high, pressure: 0}
time: {end: 8}

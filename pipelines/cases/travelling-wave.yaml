# It starts as the irrotational wave of linear theory. Viscosity takes 7% of its energy in a second. In SI units.
format: 1
title: A ripple travels on water, under air
extends: methods/default
parameters: {n: 64, L: 0.05, k: 2 * pi / L, a: 0.1 / k, omega: sqrt(9.81 * k + 0.072 * k^3 / 998)}
grid: {size: [L, L], cells: [n, n], origin: [0, -L / 2]}
boundaries: {x: periodic, y: slip}
fluids:
  ambient: {density: 1.2, viscosity: 1.8e-5}
  droplet: {density: 998, viscosity: 1e-3}
  surface_tension: 0.072
gravity: [0, -9.81]
droplets: [expression: y - a * cos(k * x)]
initial:
  velocity:
    - 'a * omega * cos(k * x) * (y < a * cos(k * x) ? exp(k * y) : -exp(-k * y))'
    - a * omega * sin(k * x) * exp(-k * abs(y))
time: {end: 1}

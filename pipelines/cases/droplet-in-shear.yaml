# A droplet between sliding walls. Its radius, the shear rate and both viscosities are 1, so time is strain.
# A symmetry plane leaves half of the box. The other sheared cases extend this file.
format: 1
extends: methods/default
parameters:
  n: 12 # cells in a radius
  Ca: 0.1
  Re: 0.2
  L: 8
  H: 4
  W: 3
grid:
  size: [L, H, W]
  cells: [L * n, H * n, W * n]
  origin: [-L / 2, -H / 2, 0]
boundaries:
  x: periodic
  y:
    low: {type: no-slip, velocity: [-H / 2, 0, 0]}
    high: {type: no-slip, velocity: [H / 2, 0, 0]}
  z: slip
fluids:
  ambient: {density: Re, viscosity: 1}
  droplet: {density: Re, viscosity: 1}
  surface_tension: 1 / Ca
droplets:
  - sphere: {center: [0, 0, 0], radius: 1}
initial: {velocity: [y, 0, 0]}
time: {end: 1.4}
output: {diagnostics_every: 0.05, fields_every: 0.7}
stages:
  stress: wall-stress

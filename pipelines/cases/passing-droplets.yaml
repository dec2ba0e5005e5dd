# Two droplets meet in shear, roll over one another, and part on streamlines that are further apart.
format: 1
extends: cases/droplet-in-shear
parameters: {n: 8, Ca: 0.15, Re: 1, L: 12, H: 6}
droplets:
  - sphere: {center: [-2, 0.5, 0], radius: 1}
  - sphere: {center: [2, -0.5, 0], radius: 1}
time: {end: 10}
output: {diagnostics_every: 0.1, fields_every: 2}

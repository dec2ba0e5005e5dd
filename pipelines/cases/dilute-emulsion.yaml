# One droplet in each cube of 8 radii, 0.8% by volume, for Taylor's effective viscosity.
format: 1
extends: cases/droplet-in-shear
parameters: {n: 8, Re: 0.4, H: 8, W: 4}
time: {end: 4}
output: {fields_every: 2}

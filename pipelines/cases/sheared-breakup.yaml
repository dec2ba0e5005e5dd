# At equal viscosities, a droplet in creeping shear breaks above Ca = 0.41 to 0.43.
format: 1
title: A droplet breaks up in creeping shear
extends: [cases/droplet-in-shear, methods/viscous]
parameters: {n: 8, Ca: 0.46, Re: 0.01, L: 16, H: 6}
time: {end: 60}
output: {diagnostics_every: 0.5, fields_every: 4}
stages: {breakup: split}

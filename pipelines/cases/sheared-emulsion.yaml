# An emulsion of 30% by volume, sheared to a strain of 10.
format: 1
extends: cases/droplet-in-shear
parameters: {n: 8, Re: 2, H: 6, W: 6}
boundaries: {z: periodic}
droplets:
  - random: {count: 21, radius: 1, seed: 1, min_gap: 0.125}
time: {end: 10}
output: {diagnostics_every: 0.05, fields_every: 2.5}
stages:
  stress: {plugin: wall-stress, settle: 3}
  profiles: profiles
  clusters: clusters

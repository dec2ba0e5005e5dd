# The speed workload on a small grid, where the framework's own share of a step is largest.
format: 1
extends: bubble.yaml
parameters: {nx: 64, ny: 64, nz: 64, h: 3 / 64}

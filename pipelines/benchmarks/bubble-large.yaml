# The speed workload on ten times the cells, with twice as many across the bubble.
format: 1
extends: bubble.yaml
parameters: {nx: 192, ny: 480, nz: 192, h: 1 / 64}

# The speed workload on a small grid, where the framework's own share of a step is largest.
format: 1
extends: bubble.yaml
parameters: {n: 64}
grid:
  size: [3, 3, 3]
  cells: [n, n, n]

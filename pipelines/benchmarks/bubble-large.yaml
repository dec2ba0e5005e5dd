# The speed workload on ten times the cells, with twice as many across the bubble.
format: 1
extends: bubble.yaml
grid:
  size: [3, 7.5, 3]
  cells: [2 * n, 5 * n, 2 * n]

# The flow around a bubble from Grace's diagram has two planes of symmetry, so a quarter of the box gives the same
# answer on the same cells.
format: 1
title: A quarter of a bubble from Grace's diagram
extends: cases/grace-bubble
grid:
  origin: [1.5, 0, 1.5]
  size: [1.5, 6, 1.5]
  cells: [1.5 * n, 6 * n, 1.5 * n]
boundaries: {x: slip}

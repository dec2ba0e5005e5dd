# On 16 ranks, each has the block that it would have of 1024^3 cells on 4,096 ranks, with the droplets of
# droplets-216 at the same volume fraction. It is for counting messages: see docs/clusters.md.
format: 1
extends: droplets-216.yaml
parameters: {n: 16} # Blocks of 64 cells along x.
grid:
  size: [4 * n, 4, 4]
  cells: [64 * n, 64, 64]
droplets:
  - lattice: {counts: [3 * n, 3, 3], radius: 0.5}
initial:
  velocity: [2 * shear_rate * (z - 2), 0, 0]

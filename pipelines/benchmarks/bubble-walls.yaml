# The speed workload with walls on all six boundaries, which calls for cosine transforms.
format: 1
extends: bubble.yaml
boundaries: {x: no-slip, y: no-slip, z: no-slip}

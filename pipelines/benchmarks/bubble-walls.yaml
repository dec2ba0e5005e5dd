# The speed workload with walls on all six sides, which calls for cosine transforms.
format: 1
extends: bubble.yaml
boundaries: {x: no-slip, y: no-slip, z: no-slip}

# Ten times the droplets of depletion-64, at the same volume fraction.
format: 1
extends: depletion-64.yaml
parameters: {across: 8, high: 10}

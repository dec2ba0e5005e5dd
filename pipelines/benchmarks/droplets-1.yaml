# One droplet in the flow and on the grid of droplets-216.
format: 1
extends: droplets-216.yaml
parameters: {across: 1}

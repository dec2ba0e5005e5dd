# droplets-216 with a surfactant. Compare with that.
format: 1
extends: benchmarks/droplets-216
stages:
  surfactant: {plugin: insoluble-surfactant, coverage: 0.4, elasticity: 0.3, law: langmuir, diffusivity: 0.01}

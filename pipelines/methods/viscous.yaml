# Implicit viscosity, for oils and small scales. docs/validation/creeping-flow.md has its results.
format: 1
extends: methods/default
stages:
  curvature: {filter: viscous}
  projection: implicit-viscosity

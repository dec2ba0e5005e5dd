# Water and air with a sharp density. plugins/extension/heavy-fluid/README.md has its results and limits.
format: 1
extends: methods/default
stages:
  materials: {density: ghost-fluid}
  extension: heavy-fluid
  advection: {velocity: extended}
  momentum: {mass_flux: two-fluid}
  # The plain projection that follows a looser solve feeds gravity waves.
  projection: {plugin: variable-density, tolerance: 1e-4}

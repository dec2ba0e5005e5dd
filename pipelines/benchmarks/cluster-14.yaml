# Fourteen droplets with depletion, at the corners and faces of a cube, as in Ge et al. (2018).
format: 1
extends: methods/default
parameters: {R: 0.5, micelle: 1 / 16, a: (2 * R + micelle) / sqrt(2)}
grid:
  size: [3, 3, 3]
  cells: [96, 96, 96]
  origin: [-1.5, -1.5, -1.5]
boundaries: {x: periodic, y: periodic, z: no-slip}
fluids:
  ambient: {density: 1, viscosity: 0.1}
  droplet: {density: 1, viscosity: 0.1}
  surface_tension: 20
droplets:
  - sphere: {center: [-a, -a, -a], radius: R}
  - sphere: {center: [-a, -a, a], radius: R}
  - sphere: {center: [-a, 0, 0], radius: R}
  - sphere: {center: [-a, a, -a], radius: R}
  - sphere: {center: [-a, a, a], radius: R}
  - sphere: {center: [0, -a, 0], radius: R}
  - sphere: {center: [0, 0, -a], radius: R}
  - sphere: {center: [0, 0, a], radius: R}
  - sphere: {center: [0, a, 0], radius: R}
  - sphere: {center: [a, -a, -a], radius: R}
  - sphere: {center: [a, -a, a], radius: R}
  - sphere: {center: [a, 0, 0], radius: R}
  - sphere: {center: [a, a, -a], radius: R}
  - sphere: {center: [a, a, a], radius: R}
time: {end: 0.25}
stages:
  projection: fast-p-star
  depletion: {plugin: depletion, osmotic_pressure: 40, micelle_radius: micelle}

# A gas bubble rising through a liquid, as in the paper, after the diagram of Grace (1973). The Morton and Eotvos numbers
# set its shape; these give a sphere, and studies/grace-bubbles has the other three.
format: 1
title: A bubble from Grace's diagram
extends: methods/default
parameters:
  M: 1e-3
  Eo: 1
  n: 32   # cells across the bubble
  Re: (Eo^3 / M)^(1 / 4)
grid:
  size: [3, 6, 3]
  cells: [3 * n, 6 * n, 3 * n]
boundaries: {x: periodic, y: periodic, z: slip}
fluids:
  ambient: {density: 1, viscosity: 1 / Re}
  droplet: {density: 0.01, viscosity: 0.01 / Re}
  surface_tension: 1 / Eo
gravity: [0, -1, 0]
droplets:
  - sphere: {center: [1.5, 3, 1.5], radius: 0.5}
time: {end: 10}
stages:
  rise: rise
  roundness: roundness

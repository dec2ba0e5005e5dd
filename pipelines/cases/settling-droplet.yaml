# Creeping flow through a square array of droplets, each a thousandth denser than the fluid around it.
format: 1
title: A viscous droplet settles through a periodic box
extends: methods/default
parameters: {n: 40, ratio: 10}   # the droplet is 0.4 n cells across, and `ratio` times as viscous
grid: {size: [1, 1], cells: [n, n]}
boundaries: {x: periodic, y: periodic}
fluids:
  ambient: {density: 1, viscosity: 1}
  droplet: {density: 1.001, viscosity: ratio}
  surface_tension: 1
gravity: [1000, 0]
droplets: [sphere: {center: [0.5123, 0.4931], radius: 0.2}]
time: {end: 0.3}

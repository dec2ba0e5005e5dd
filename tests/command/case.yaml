# Three droplets, one across the periodic boundary, between moving walls. Its steps vary in length.
format: 1
extends: methods/default
grid: {size: [1.85, 1.15], cells: [37, 23]}
boundaries:
  x: periodic
  y: {low: no-slip, high: {type: no-slip, velocity: [1, 0]}}
fluids:
  ambient: {density: 1, viscosity: 0.01}
  droplet: {density: 0.5, viscosity: 0.008}
  surface_tension: 0.05
initial: {velocity: [y / 1.15 + 0.4, 0]}
droplets:
  - sphere: {center: [0.07, 0.61], radius: 0.25}
  - sphere: {center: [0.66, 0.43], radius: 0.22}
  - sphere: {center: [1.27, 0.72], radius: 0.23}
time: {end: 0.4}
output: {diagnostics_every: 0.025, fields_every: 0.05, checkpoint_every: 0.15}
stages:
  saboteur: saboteur

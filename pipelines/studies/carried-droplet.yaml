format: 1
title: The spurious velocity that the edge of the band gives a moving droplet, by scheme, band and reinitialization.
pipeline: cases/carried-droplet
variants:
  default: {expect: {max(excess_speed): {at_most: 2e-3}}}
  band-6: {set: {grid.band: 6}}
  rare: {set: {stages.reinitialization.distance: 7.3}}
  houc5: {set: {stages.advection: houc5}}
  houc5-band-6: {set: {stages.advection: houc5, grid.band: 6}}
  houc5-band-8: {set: {stages.advection: houc5, grid.band: 8}}
  houc5-band-6-rare: {set: {stages.advection: houc5, grid.band: 6, stages.reinitialization.distance: 7.3}}
  paper: {set: {extends: methods/paper}}
define: {excess_speed: max_speed / U - 1}
compare: [max(excess_speed), reinitializations, step_seconds]
plots: [{y: excess_speed}]

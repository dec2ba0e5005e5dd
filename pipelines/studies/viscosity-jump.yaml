format: 1
title: The speed of a settling droplet at viscosity ratios from 0.01 to 100, against converged Stokes solutions.
pipeline: cases/settling-droplet
set: {time.end: 0.2, output: {fields_every: off, checkpoint_every: off}}
compare: [u, steps, step_seconds]
variants:
  ratio 0.01: {set: {parameters.ratio: 0.01}, reference: {u: 0.008079}}
  ratio 1: {set: {parameters.ratio: 1}, reference: {u: 0.006117}}
  ratio 10: {set: {parameters.ratio: 10}, reference: {u: 0.00450}}
  ratio 100: {set: {parameters.ratio: 100}, reference: {u: 0.00417}}
cases:
  16 cells a diameter: {set: {parameters.n: 40}, expect: {u: {within: 3%}}}
  32 cells a diameter: {set: {parameters.n: 80}, expect: {u: {within: 2%}}}

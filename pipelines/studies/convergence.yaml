format: 1
summary: >-
  The orders of the whole flow solver between successive solutions, on a steep capillary wave at density ratio 20, with
  the grids and time steps of Ge et al. (2018).
pipeline: cases/capillary-wave
set:
  parameters: {ratio: 20, Re: 500, a0: 0.05, height: 1}
  time.end: 1/16
compare: [steps]
cases:
  time:
    set: {parameters.n: 256}
    vary: {time.dt: [1/5120, 1/10240, 1/20480]}
    convergence: {over: time.dt, successive: [velocity, pressure]}
    variants:
      default: {expect: {order(velocity): {at_least: 1.19}}}
      paper: {set: {extends: methods/paper}}
  space:
    set: {time.dt: 1/20480}
    vary: {parameters.n: [32, 64, 128]}
    convergence: {over: parameters.n, successive: [velocity, pressure]}
    variants:
      default: {expect: {order(velocity): {at_least: 1.82}}}
      paper: {set: {extends: methods/paper}}

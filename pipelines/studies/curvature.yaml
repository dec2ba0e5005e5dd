format: 1
title: The curvature table of Ge et al. (2018), and the same errors by central differences.
vary:
  parameters.n: [32, 64, 96, 128]
variants:
  least-squares:
    set: {stages.curvature: {plugin: least-squares, interface: published}}
    expect: {order(curvature_error): {at_least: 1.9}}
  smoothed:
    set: {stages.curvature: {plugin: least-squares, interface: published, smoothing: true}}
  central-2:
    set: {stages.curvature: {plugin: central, order: 2}}
  central-4:
    expect: {order(curvature_error): {at_least: 3.8}}
compare: [curvature_error, curvature_rms_error]
convergence: {over: parameters.n, errors: [curvature_error]}
cases:
  circle: {pipeline: cases/curvature}
  sphere: {pipeline: cases/curvature-3d}

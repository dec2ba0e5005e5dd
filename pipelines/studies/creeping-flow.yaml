format: 1
title: Droplets in creeping flow with methods/viscous, against exact solutions.
set: {output: {fields_every: off, checkpoint_every: off}}
cases:
  oil-channel:
    pipeline: cases/oil-channel
    define: {speed: u / U}
    compare: [speed, steps, viscous_iterations, step_seconds]
    reference: {speed: 2.03}
    expect: {speed: {within: 2%}}
  settling:
    title: At 16 cells a diameter, with the method's own step and with half of it.
    pipeline: cases/settling-array
    vary: {parameters.ratio: [0.01, 1, 100], time.safety: [1, 0.5]}
    define: {share: u / speed}
    compare: [share, steps, viscous_iterations]
    reference: {share: 1}
    expect: {share: {within: 3%}}
  relaxation:
    title: The deformation after one relaxation time gives the rate, as a share of the exact one.
    pipeline: cases/relaxing-droplet
    vary: {parameters.ratio: [0.05, 20]}
    define: {share: 'ln((stretch^1.5 - 1) / (stretch^1.5 + 1) / deformation)'}
    plots: [{y: deformation}]
    compare: [share, steps, viscous_iterations]
    reference: {share: 1}
    expect: {share: {within: 3%}}
  taylor:
    title: The steady deformation at Ca = 0.01 as a share of Taylor's, with the wall factor of Shapira and Haber (1990).
    pipeline: cases/droplet-in-shear
    set:
      extends: methods/viscous
      parameters: {n: 12, Ca: 0.01, Re: 1e-3, H: 8, W: 4, ratio: 1}
      fluids.droplet.viscosity: ratio
      time.end: 7 * Ca * (2 * ratio + 3) * (19 * ratio + 16) / (40 * (ratio + 1))
      output.diagnostics_every: Ca * (1 + ratio) / 2
    vary: {parameters.ratio: [0.1, 1, 10]}
    define:
      taylor: Ca * (19 * ratio + 16) / (16 * ratio + 16) * (1 + 5.70 / H^3 * (1 + 2.5 * ratio) / (1 + ratio))
      share: deformation / taylor
    compare: [share, steps, viscous_iterations]
    reference: {share: 1}
    expect: {share: {within: 3%}}
  tomotika:
    title: The growth of the centroid's offset gives the rate, as a share of the exact one.
    pipeline: cases/thread
    variants:
      ratio 0.1: {set: {parameters: {ratio: 0.1, rate: 0.10541}}}
      ratio 1: {}
      ratio 10: {set: {parameters: {ratio: 10, rate: 0.00947}}}
    define: {share: 'ln((x - pi) / (8 * wave / pi))'}
    compare: [share, steps, viscous_iterations]
    reference: {share: 1}
    expect: {share: {within: 3%}}
  at-rest:
    pipeline: cases/oil-channel
    set: {stages.forcing: off, droplets.0.sphere.center: [0.51 * W, 0.49 * W, 0.503 * W]}
    define: {capillary_number: max_speed * mu / 5e-3}
    compare: [capillary_number, max(capillary_number), steps]
    expect: {capillary_number: {at_most: 1e-6}}
  emulsion:
    title: 30% by volume at Re = 0.01, to a strain of 10. Gaps are in cells.
    pipeline: cases/sheared-emulsion
    set: {extends: [cases/droplet-in-shear, methods/viscous], parameters.Re: 0.01, output.diagnostics_every: 1e-9}
    define: {gap: min_gap * n}
    compare: [min(gap), worst_volume_error, steps, viscous_iterations, step_seconds]
    expect: {min(gap): {at_least: -0.1}}
  doublet:
    title: The gap over the micelle radius, with each method.
    pipeline: cases/doublet
    vary: {extends: [methods/default, methods/viscous]}
    define: {gap: min_gap / r_s}
    plots: [{y: gap}]
    compare: [gap, mean(gap), steps]
    expect: {mean(gap): {within: 2%}}
  grace:
    title: Three of the four bubbles. The skirted one takes few explicit steps.
    pipeline: cases/grace-bubble-quarter
    set: {extends: [cases/grace-bubble, methods/viscous]}
    variants:
      spherical: {set: {parameters: {M: 1e-3, Eo: 1}}, reference: {reynolds: 1.7}}
      ellipsoidal: {set: {parameters: {M: 0.1, Eo: 10}}, reference: {reynolds: 4.6}}
      dimpled: {set: {parameters: {M: 1000, Eo: 100}}, reference: {reynolds: 1.5}}
    compare: [reynolds, steps, viscous_iterations]
    expect: {reynolds: {within: 5%}}
  hysing:
    pipeline: cases/hysing-1
    set: {extends: methods/viscous, parameters.n: 128}
    compare: [height, peak_speed, least_circularity, steps]
    reference: {height: 1.0817, peak_speed: 0.2417, least_circularity: 0.9013}
    expect: {height: {within: 0.3%}, peak_speed: {within: 0.3%}, least_circularity: {within: 0.3%}}

format: 1
title: What the width of the smoothing of density and viscosity does to three bubbles.
set: {stages.materials.viscosity: harmonic-edges}
vary: {stages.materials.width: [1.5, 0.5]}
cases:
  hysing-1:
    pipeline: cases/hysing-1
    set: {parameters.n: 128}
    compare: [height, peak_speed]
    reference: {height: 1.0817, peak_speed: 0.2417}
  hysing-2:
    pipeline: cases/hysing-2
    set: {parameters.n: 128}
    compare: [height, first_peak_speed]
    reference: {height: 1.1377, first_peak_speed: 0.2502}
  grace:
    pipeline: cases/grace-bubble-quarter
    set: {parameters.n: 16, time.end: 1}
    compare: [reynolds]

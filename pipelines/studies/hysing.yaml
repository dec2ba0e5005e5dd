format: 1
title: The two rising bubbles of Hysing et al. (2009) at h = 1/128, with the default method and the paper's.
set: {parameters.n: 128}
cases:
  case-1:
    pipeline: cases/hysing-1
    compare: [height, peak_speed, least_circularity, steps, step_seconds]
    reference: {height: 1.0817, peak_speed: 0.2417, least_circularity: 0.9013}
    variants:
      default:
        expect: {height: {within: 0.1%}, peak_speed: {within: 0.1%}, least_circularity: {within: 0.1%}}
      paper: {set: {extends: methods/paper}}
  case-2:
    pipeline: cases/hysing-2
    compare: [height, first_peak_speed, steps, step_seconds]
    reference: {height: 1.1377, first_peak_speed: 0.2502}
    variants:
      default:
        expect: {height: {within: 0.5%}, first_peak_speed: {within: 0.5%}}
      paper: {set: {extends: [cases/hysing-1, methods/paper]}}

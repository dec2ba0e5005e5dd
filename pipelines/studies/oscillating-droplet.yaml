format: 1
summary: An oscillating droplet against Lamb's theory, which holds for small amplitudes and low viscosity.
pipeline: cases/oscillating-droplet
variants:
  default: {}
  paper: {set: {extends: methods/paper}}
vary: {parameters.n: [32, 64, 128]}
define:
  envelope: (stretch^2 - 1) / (stretch^2 + 1) * exp(-4 * nu * time / R^2)
  deformation_exact: envelope * abs(cos(omega * time))
  # At the end the theory's cosine is zero, so what deformation is left measures the shift in phase.
  frequency_error: asin(min(deformation / envelope, 1)) / (omega * time)
compare: [frequency_error, steps, step_seconds]
plots: [{y: deformation}]

format: 1
title: The gap in a doublet and a triplet at two osmotic pressures, in the scaled time of Ge et al. (2018).
vary:
  parameters.p_os: [40, 10]
define: {scaled_time: time / T, scaled_gap: min_gap / r_s}
plots: [{x: scaled_time, y: scaled_gap}]
compare: [scaled_gap, min(scaled_gap), worst_volume_error, steps]
expect:
  scaled_gap: {at_most: 0.5}
cases:
  doublet: {pipeline: cases/doublet}
  triplet: {pipeline: cases/triplet}

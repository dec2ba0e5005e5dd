format: 1
title: The four clusters of Ge et al. (2018) form, with all their contacts, and hold.
define: {scaled_time: time / T, scaled_gap: min_gap / r_s}
plots: [{x: scaled_time, y: scaled_gap}, {x: scaled_time, y: mean_neighbours}]
compare: [clusters, mean_neighbours, scaled_gap, min(scaled_gap), worst_volume_error]
expect:
  clusters: {at_most: 1}
  mean_neighbours: {within: 0.1%}
cases:
  diamond: {pipeline: cases/diamond, reference: {mean_neighbours: 2.5}}
  tetrahedron: {pipeline: cases/tetrahedron, reference: {mean_neighbours: 3}}
  quintuplet: {pipeline: cases/quintuplet, reference: {mean_neighbours: 3.6}}
  fcc: {pipeline: cases/fcc, reference: {mean_neighbours: 5.143}}

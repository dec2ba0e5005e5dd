format: 1
title: Droplets that break up and coalesce. The balance is the error of the total volume, with what has vanished.
define: {balance: volume_error + vanished_volume * (1 + volume_error) / volume}
compare: [droplet_count, sauter_diameter, max_abs(balance), steps]
expect: {max_abs(balance): {at_most: 1e-3}}
cases:
  shear:
    pipeline: cases/sheared-breakup
    variants:
      Ca 0.38: {set: {parameters.Ca: 0.38}, expect: {droplet_count: {at_most: 1}}}
      Ca 0.46: {expect: {droplet_count: {at_least: 2}}}
  thread: {pipeline: cases/beading-thread, expect: {droplet_count: {at_least: 4, at_most: 4}}}
  collision: {pipeline: cases/colliding-droplets, expect: {droplet_count: {at_most: 1}}}
  emulsion: {pipeline: cases/coarsening-emulsion}

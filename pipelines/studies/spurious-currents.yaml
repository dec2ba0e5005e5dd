format: 1
title: The capillary number of the currents around a droplet at rest, against the paper's table.
pipeline: cases/static-droplet
define: {Ca: max_speed * mu / sigma}
compare: [Ca]
cases:
  default:
    variants:
      La-12: {set: {parameters.La: 12}, expect: {Ca: {at_most: 2.85e-6}}}
      La-120: {set: {parameters.La: 120}, expect: {Ca: {at_most: 3.14e-6}}}
      La-1200: {set: {parameters.La: 1200}, expect: {Ca: {at_most: 3.63e-6}}}
      La-12000: {set: {parameters.La: 12000}, expect: {Ca: {at_most: 3.87e-6}}}
      La-120000: {set: {parameters.La: 120000}, expect: {Ca: {at_most: 3.41e-6}}}
      La-1200000: {set: {parameters.La: 1200000}, expect: {Ca: {at_most: 5.79e-7}}}
  paper:
    set: {extends: methods/paper}
    vary: {parameters.La: [12, 120, 1200, 12000, 120000, 1200000]}
  without-reinitialization:
    set: {stages.reinitialization: off}
    vary: {parameters.La: [12, 120]}
    expect: {Ca: {at_most: 1e-12}}

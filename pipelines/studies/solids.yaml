format: 1
title: The drag of solids, and droplets that wet a wall, against published and exact values.
set: {output: {fields_every: end, checkpoint_every: off}}
cases:
  cylinders:
    title: Sangani and Acrivos (1982)
    pipeline: cases/cylinder-array
    variants:
      30%: {reference: {drag: 102.90}}
      50%: {set: {parameters.c: 0.5}, reference: {drag: 532.55}}
    define: {drag: 1 / mean_u}
    compare: [drag, viscous_iterations]
    expect: {drag: {within: 1.5%}}
  spheres:
    title: Zick and Homsy (1982)
    pipeline: cases/sphere-array
    variants:
      12.5%: {reference: {drag: 4.292}}
      21.6%: {set: {parameters.c: 0.216}, reference: {drag: 7.442}}
    define: {drag: 1 / (6 * pi * a * mean_u)}
    compare: [drag, viscous_iterations]
    expect: {drag: {within: 1.5%}}
  channel:
    title: Schäfer and Turek (1996)
    pipeline: cases/cylinder-in-channel
    vary: {extends: [methods/default, methods/viscous]}
    define: {drag: 2 * cylinder_force_x / (0.1 * U^2)}
    compare: [drag, steps]
    reference: {drag: 5.5795}
    expect: {drag: {within: 2%}}
  sessile:
    title: The wetted radius and the centroid's height, as shares of the exact cap's.
    pipeline: cases/sessile-droplet
    vary: {parameters.angle: [30, 60, 90, 120, 150]}
    define: {radius: sqrt(wetted_area / wetted), centroid: y / height, capillary_number: max_speed * 0.003 / 0.03}
    compare: [radius, centroid, capillary_number, steps]
    reference: {radius: 1, centroid: 1}
    expect: {radius: {within: 2%}, centroid: {within: 2%}, capillary_number: {at_most: 1e-3}}

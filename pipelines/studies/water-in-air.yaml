format: 1
title: Water in air with the default method. Only the raindrop's flow is driven, so the others may only lose energy.
set: {output.checkpoint_every: off}
# `gain` is the energy above its exact first value, as a share of what can move. It starts as the error of measurement.
define: {energy: kinetic_energy + potential_energy + surface_energy}
plots: [{y: gain}, {y: max_speed}]
compare: [first(gain), max(gain), gain, max(max_speed), steps, step_seconds]
cases:
  dam-break:
    title: Against Basilisk on the same cells.
    pipeline: cases/dam-break
    define:
      reach: front / a
      gain: (energy - 9.81 * a^3 * (2 * 996.8 + 36 * 1.2) - 0.072 * 3 * a) / (9.81 * a^3 * 2 * 996.8)
    variants:
      whole: {expect: {max(gain): {at_most: 0.002}}}
      t = 0.12: {set: {time.end: 0.12}, reference: {reach: 2.86, kinetic_energy: 1.97}, expect: &near
                 {reach: {within: 5%}, kinetic_energy: {within: 5%}}}
      t = 0.20: {set: {time.end: 0.20}, reference: {reach: 5.08, kinetic_energy: 2.77}, expect: *near}
      t = 0.28: {set: {time.end: 0.28}, reference: {reach: 7.64, kinetic_energy: 3.08}, expect: *near}
  splash:
    pipeline: cases/splash
    define: {gain: (energy - 9.81 * (0.128 * 996.8 + 1.2) - 0.072 * 1.2) / (9.81 * 0.128 * 996.8)}
    expect: {max(gain): {at_most: 0.02}}
  falling-drop:
    pipeline: cases/falling-drop
    define: {share: '-v / (9.81 * max(time, 1e-9))'}
    plots: [{y: share}]
    compare: [max(share), share, steps, step_seconds]
    expect: {max(share): {at_most: 1}}
  travelling-wave:
    pipeline: cases/travelling-wave
    define:
      wave: (996.8 * 9.81 + 0.072 * k^2) * a^2 * L / 2
      gain: (energy + 996.8 * 9.81 * L^3 / 8 - 0.072 * L) / wave - 1
    expect: {max(gain): {at_most: 0.01}}
  sloshing:
    pipeline: cases/sloshing
    define:
      wave: (996.8 * 9.81 + 0.072 * (pi / L)^2) * a^2 * L / 4
      gain: (energy + 9.81 * L * (998 * depth^2 - 1.2 * (0.75 * L - depth)^2) / 2 - 0.072 * L) / wave - 1
    expect: {max(gain): {at_most: 0.01}}
  rayleigh-taylor:
    pipeline: cases/rayleigh-taylor
    define: {gain: (energy - 9.81 * L^3 * (2 * 998 - 18 * 1.2 - 996.8 * 0.05^2 / 4) - 0.072 * L) / (998 * 9.81 * 12 * L^3)}
    expect: {max(gain): {at_most: 0.001}}
  drop-impact:
    pipeline: cases/drop-impact
    define:
      drop: pi * D^3 / 24
      first_energy: >-
        drop * (998 * U^2 / 2 + 996.8 * 9.81 * D) - 996.8 * 9.81 * 9 * D^4 * 2.5^2 / 2 + 0.072 * D^2 * (9 + pi / 4)
      gain: (energy - first_energy) / (drop * 998 * U^2 / 2)
    expect: {max(gain): {at_most: 0.02}}
  raindrop:
    pipeline: cases/raindrop
    define: {unbalanced: 'w / (9.81 * max(time, 0.005))'}
    plots: [{y: w}, {y: deformation}]
    compare: [unbalanced, max(deformation), max(max_speed), worst_volume_error, steps, step_seconds]
    expect: {max(deformation): {at_most: 0.08}}

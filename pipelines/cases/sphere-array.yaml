# The same through a cubic array of spheres.
format: 1
extends: cases/cylinder-array
parameters: {n: 32, c: 0.125, a: (3 * c / 4 / pi)^(1/3)}
grid: {size: [1, 1, 1], cells: [n, n, n]}
boundaries: {z: periodic}
solids:
  - sphere: {center: [0.5, 0.5, 0.5], radius: a}
stages: {forcing: {force: [1, 0, 0]}}

# The second benchmark of Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009). The bubble trails thin skirts.
format: 1
title: A rising bubble at density ratio 1000
extends: cases/hysing-1
fluids:
  droplet: {density: 1, viscosity: 0.1}
  surface_tension: 1.96

# The physics of walls and open boundaries. A run gets each of these stages if it needs the service of that name, and no
# stage of its own offers it.
format: 1
stages:
  wetting: spherical-cap
  wall_law: navier-slip
  inlet: duct-flow
  outflow: zero-gradient

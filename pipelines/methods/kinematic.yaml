# The level sets alone, in a flow that the case gives as stages.flow.velocity. It needs no fluids.
format: 1
stages:
  flow: prescribed-velocity
  advection: houc5
  # Nothing here reads phi as a distance, and each reinitialization loses what the grid does not resolve.
  reinitialization: {plugin: closest-point, tolerance: 100, distance: 1000}
  correction: {plugin: icls, speed: uniform}
  diagnostics: diagnostics
  droplets: droplet-statistics
  gaps: min-gap
  tables: csv-writer
  fields: hdf5-writer

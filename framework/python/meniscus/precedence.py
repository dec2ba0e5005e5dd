"""Of the stages that update one field, the one with the lower number runs first. These are those of ports.hpp."""

# The level sets.
advection = 100
coalescence = 150
reinitialization = 200
contact = 300
breakup = 360
correction = 400

# The velocity.
momentum = 100
forces = 200
projection = 300
constraints = 400

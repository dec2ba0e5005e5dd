# The operators and the solvers that the projections share.
meniscus_add_test(pressure SOURCES operators.cpp solvers.cpp RANKS 3)
add_dependencies(pressure-test plugins)

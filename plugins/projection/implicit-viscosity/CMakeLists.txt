meniscus_add_plugin(implicit-viscosity
    SOURCES implicit_viscosity.cpp stokes_solver.cpp viscous_multigrid.cpp fit_walls.cpp stress_level.cpp
    LIBRARIES fmt::fmt
    TEST test.cpp TEST_PLUGINS adams-bashforth body-force fft flow-rate mixture variable-density RANKS 3)

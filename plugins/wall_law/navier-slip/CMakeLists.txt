meniscus_add_plugin(navier-slip SOURCES navier_slip.cpp TEST test.cpp
    TEST_PLUGINS mixture adams-bashforth implicit-viscosity fft body-force)

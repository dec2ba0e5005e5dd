meniscus_add_plugin(insoluble-surfactant SOURCES insoluble_surfactant.cpp surface_diffusion.cpp totals.cpp
    TEST test.cpp RANKS 3 TEST_PLUGINS weno5 closest-point central ghost-fluid csf)

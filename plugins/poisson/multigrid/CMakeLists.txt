meniscus_add_plugin(multigrid SOURCES multigrid.cpp TEST test.cpp RANKS 3 4 TEST_PLUGINS fft)

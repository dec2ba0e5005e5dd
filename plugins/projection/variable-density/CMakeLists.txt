meniscus_add_plugin(variable-density SOURCES variable_density.cpp TEST test.cpp TEST_PLUGINS fft RANKS 3)

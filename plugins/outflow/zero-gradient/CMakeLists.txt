meniscus_add_plugin(zero-gradient SOURCES zero_gradient.cpp TEST test.cpp RANKS 3
    TEST_PLUGINS mixture adams-bashforth variable-density fft)

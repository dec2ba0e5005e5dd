meniscus_add_plugin(fast-p-star SOURCES fast_p_star.cpp TEST test.cpp TEST_PLUGINS fft RANKS 3)

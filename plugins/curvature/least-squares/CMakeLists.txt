meniscus_add_plugin(least-squares SOURCES least_squares.cpp TEST test.cpp RANKS 3 TEST_PLUGINS curvature-error)

meniscus_add_plugin(central SOURCES central.cpp TEST test.cpp RANKS 3 TEST_PLUGINS curvature-error)

meniscus_add_plugin(closest-point SOURCES closest_point.cpp TEST test.cpp TEST_PLUGINS weno5)

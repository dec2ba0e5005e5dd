add_scheme(closest-point closest_points.cpp nearest_seeds.cpp seeds.cpp)
meniscus_add_plugin(closest-point SOURCES closest_point.cpp LIBRARIES closest-point-scheme TEST test.cpp TEST_PLUGINS weno5)

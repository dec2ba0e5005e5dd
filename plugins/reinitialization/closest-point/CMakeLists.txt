meniscus_add_plugin(closest-point SOURCES closest_point.cpp)

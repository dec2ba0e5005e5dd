meniscus_add_plugin(wall-stress SOURCES wall_stress.cpp LIBRARIES fmt::fmt TEST test.cpp RANKS 3)

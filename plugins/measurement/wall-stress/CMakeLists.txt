meniscus_add_plugin(wall-stress SOURCES wall_stress.cpp TEST test.cpp RANKS 3)

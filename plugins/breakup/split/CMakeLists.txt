meniscus_add_plugin(split SOURCES split.cpp cut_distances.cpp TEST test.cpp RANKS 3 TEST_PLUGINS droplet-statistics diagnostics)

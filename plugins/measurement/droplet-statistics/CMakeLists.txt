meniscus_add_plugin(droplet-statistics SOURCES droplet_statistics.cpp TEST test.cpp RANKS 3)

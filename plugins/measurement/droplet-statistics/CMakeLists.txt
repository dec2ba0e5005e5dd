meniscus_add_plugin(droplet-statistics SOURCES droplet_statistics.cpp axes.cpp census.cpp LIBRARIES fmt::fmt TEST test.cpp RANKS 3)

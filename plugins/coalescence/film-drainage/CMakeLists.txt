meniscus_add_plugin(film-drainage SOURCES film_drainage.cpp TEST test.cpp RANKS 3 TEST_PLUGINS droplet-statistics icls split)

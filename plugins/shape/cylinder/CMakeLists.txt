meniscus_add_plugin(cylinder SOURCES cylinder.cpp TEST test.cpp TEST_PLUGINS droplet-statistics)

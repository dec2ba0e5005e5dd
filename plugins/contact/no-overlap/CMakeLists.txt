meniscus_add_plugin(no-overlap SOURCES no_overlap.cpp TEST test.cpp RANKS 3 TEST_PLUGINS min-gap)

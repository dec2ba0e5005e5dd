meniscus_add_plugin(ghost-fluid SOURCES ghost_fluid.cpp TEST test.cpp RANKS 3 TEST_PLUGINS central)

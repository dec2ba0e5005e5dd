meniscus_add_plugin(ghost-fluid SOURCES ghost_fluid.cpp TEST test.cpp TEST_PLUGINS central)

meniscus_add_plugin(heavy-fluid SOURCES heavy_fluid.cpp TEST test.cpp TEST_PLUGINS mixture RANKS 3)

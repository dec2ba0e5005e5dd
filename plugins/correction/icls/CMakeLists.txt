meniscus_add_plugin(icls SOURCES icls.cpp TEST test.cpp RANKS 3 TEST_PLUGINS houc5)

meniscus_add_plugin(spherical-cap SOURCES spherical_cap.cpp TEST test.cpp RANKS 3 TEST_PLUGINS weno5)

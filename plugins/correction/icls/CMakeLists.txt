meniscus_add_plugin(icls SOURCES icls.cpp piece_correction.cpp piece_targets.cpp speeds.cpp TEST test.cpp RANKS 3 TEST_PLUGINS houc5)

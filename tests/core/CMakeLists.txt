meniscus_add_test(core SOURCES halos.cpp level_sets.cpp RANKS 4 LIBRARIES meniscus-private PLUGINS houc5 icls mixture)

meniscus_add_plugin(droplet-counter
    SOURCES droplet_counter.cpp
    LIBRARIES fmt::fmt
    TEST test.cpp RANKS 3 TEST_PLUGINS prescribed-velocity houc5 split film-drainage)

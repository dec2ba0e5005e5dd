meniscus_add_plugin(time-average SOURCES time_average.cpp LIBRARIES fmt::fmt
    TEST test.cpp RANKS 3 TEST_PLUGINS prescribed-velocity houc5)

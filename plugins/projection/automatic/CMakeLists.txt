meniscus_add_plugin(automatic SOURCES automatic.cpp LIBRARIES fast-p-star-scheme
    TEST test.cpp TEST_PLUGINS fft mixture adams-bashforth)

meniscus_add_plugin(automatic SOURCES automatic.cpp TEST test.cpp TEST_PLUGINS fft mixture adams-bashforth)

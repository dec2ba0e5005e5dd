meniscus_add_plugin(flow-rate SOURCES flow_rate.cpp TEST test.cpp TEST_PLUGINS fft mixture adams-bashforth automatic RANKS 2)

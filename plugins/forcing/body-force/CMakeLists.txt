meniscus_add_plugin(body-force SOURCES body_force.cpp TEST test.cpp TEST_PLUGINS fft mixture adams-bashforth automatic)

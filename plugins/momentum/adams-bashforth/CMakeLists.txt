meniscus_add_plugin(adams-bashforth SOURCES adams_bashforth.cpp TEST test.cpp RANKS 3)

meniscus_add_plugin(adams-bashforth SOURCES adams_bashforth.cpp)

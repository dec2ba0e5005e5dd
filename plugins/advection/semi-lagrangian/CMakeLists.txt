meniscus_add_plugin(semi-lagrangian SOURCES semi_lagrangian.cpp TEST test.cpp)

meniscus_add_plugin(automatic SOURCES automatic.cpp)

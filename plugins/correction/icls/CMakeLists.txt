meniscus_add_plugin(icls SOURCES icls.cpp)

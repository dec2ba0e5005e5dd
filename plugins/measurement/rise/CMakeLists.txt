meniscus_add_plugin(rise SOURCES rise.cpp TEST test.cpp)

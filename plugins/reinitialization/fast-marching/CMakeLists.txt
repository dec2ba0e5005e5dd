meniscus_add_plugin(fast-marching SOURCES fast_marching.cpp TEST test.cpp)

meniscus_add_plugin(roundness SOURCES roundness.cpp TEST test.cpp)

meniscus_add_plugin(clusters SOURCES clusters.cpp TEST test.cpp)

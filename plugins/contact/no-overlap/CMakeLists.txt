meniscus_add_plugin(no-overlap SOURCES no_overlap.cpp)

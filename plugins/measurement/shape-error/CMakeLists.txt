meniscus_add_plugin(shape-error SOURCES shape_error.cpp TEST test.cpp RANKS 3)

meniscus_add_plugin(repulsion SOURCES repulsion.cpp LIBRARIES fmt::fmt TEST test.cpp RANKS 3)

meniscus_add_plugin(front SOURCES front.cpp TEST test.cpp RANKS 3)

meniscus_add_plugin(mixture SOURCES mixture.cpp TEST test.cpp RANKS 3)

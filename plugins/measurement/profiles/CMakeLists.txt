meniscus_add_plugin(profiles SOURCES profiles.cpp TEST test.cpp RANKS 3)

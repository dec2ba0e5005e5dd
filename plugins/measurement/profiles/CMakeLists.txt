meniscus_add_plugin(profiles SOURCES profiles.cpp LIBRARIES fmt::fmt TEST test.cpp RANKS 3)

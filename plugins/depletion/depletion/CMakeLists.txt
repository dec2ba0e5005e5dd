meniscus_add_plugin(depletion SOURCES depletion.cpp LIBRARIES fmt::fmt TEST test.cpp RANKS 3)

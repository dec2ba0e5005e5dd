meniscus_add_plugin(probes SOURCES probes.cpp LIBRARIES fmt::fmt TEST test.cpp RANKS 4)

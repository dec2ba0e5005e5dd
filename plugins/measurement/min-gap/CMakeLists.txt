meniscus_add_plugin(min-gap SOURCES min_gap.cpp TEST test.cpp RANKS 3)

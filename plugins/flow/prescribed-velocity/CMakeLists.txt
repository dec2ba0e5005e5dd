meniscus_add_plugin(prescribed-velocity SOURCES prescribed_velocity.cpp TEST test.cpp RANKS 3)

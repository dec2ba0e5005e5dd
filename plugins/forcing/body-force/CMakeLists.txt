meniscus_add_plugin(body-force SOURCES body_force.cpp)

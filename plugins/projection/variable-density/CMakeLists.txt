meniscus_add_plugin(variable-density SOURCES variable_density.cpp)

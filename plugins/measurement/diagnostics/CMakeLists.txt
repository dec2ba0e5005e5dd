meniscus_add_plugin(diagnostics SOURCES diagnostics.cpp)

meniscus_add_plugin(diagnostics SOURCES diagnostics.cpp TEST test.cpp RANKS 3)

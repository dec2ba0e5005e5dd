meniscus_add_plugin(diagnostics SOURCES diagnostics.cpp energy.cpp LIBRARIES fmt::fmt TEST test.cpp RANKS 3
    TEST_PLUGINS adams-bashforth body-force mixture)

add_scheme(tension ../outflow.cpp ../pieces.cpp)
target_link_libraries(tension-scheme PRIVATE Boost::headers)
meniscus_add_plugin(ghost-fluid SOURCES ghost_fluid.cpp LIBRARIES tension-scheme
    TEST test.cpp RANKS 3 TEST_PLUGINS central)

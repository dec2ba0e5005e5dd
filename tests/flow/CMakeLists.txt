# The whole method on flows with known answers.
meniscus_add_test(flow SOURCES channels.cpp invariance.cpp topology.cpp LIBRARIES command-workspace)
meniscus_add_test(published SOURCES published.cpp)
add_dependencies(published-test plugins)
set_tests_properties(flow published PROPERTIES LABELS slow)

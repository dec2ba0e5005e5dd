# The whole method on flows with known answers.
meniscus_add_test(flow SOURCES channels.cpp invariance.cpp topology.cpp LIBRARIES command-workspace)
set_tests_properties(flow PROPERTIES LABELS slow)

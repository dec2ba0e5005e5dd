# The whole method on flows with known answers.
meniscus_add_test(flow SOURCES channels.cpp invariance.cpp topology.cpp LIBRARIES command-workspace)
meniscus_add_test(creeping SOURCES creeping.cpp LIBRARIES command-workspace)
meniscus_add_test(breakup SOURCES breakup.cpp LIBRARIES command-workspace fmt::fmt)
meniscus_add_test(published SOURCES published.cpp)
meniscus_add_test(real-fluids SOURCES real_fluids.cpp)
add_dependencies(published-test plugins)
add_dependencies(real-fluids-test plugins)
set_tests_properties(flow creeping breakup published real-fluids PROPERTIES LABELS slow)

meniscus_add_plugin(depletion SOURCES depletion.cpp LIBRARIES fmt::fmt)

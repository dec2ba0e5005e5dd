meniscus_add_plugin(gradient-error SOURCES gradient_error.cpp TEST test.cpp RANKS 3)

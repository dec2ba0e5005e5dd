add_scheme(variable-density exact_projection.cpp conjugate_gradients.cpp walled_projection.cpp)
target_link_libraries(variable-density-scheme PRIVATE fmt::fmt)
meniscus_add_plugin(variable-density SOURCES variable_density.cpp LIBRARIES variable-density-scheme
    TEST test.cpp TEST_PLUGINS fft RANKS 3)

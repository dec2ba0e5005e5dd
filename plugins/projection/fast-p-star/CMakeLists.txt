add_scheme(fast-p-star split_projection.cpp)
target_link_libraries(fast-p-star-scheme PUBLIC variable-density-scheme)
meniscus_add_plugin(fast-p-star SOURCES fast_p_star.cpp LIBRARIES fast-p-star-scheme TEST test.cpp TEST_PLUGINS fft RANKS 3)

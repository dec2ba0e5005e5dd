meniscus_add_plugin(curvature-error SOURCES curvature_error.cpp TEST test.cpp)

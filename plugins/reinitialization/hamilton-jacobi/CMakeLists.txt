meniscus_add_plugin(hamilton-jacobi SOURCES hamilton_jacobi.cpp TEST test.cpp)

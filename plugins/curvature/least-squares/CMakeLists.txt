meniscus_add_plugin(least-squares SOURCES least_squares.cpp)

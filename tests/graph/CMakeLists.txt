meniscus_add_test(graph SOURCES test.cpp LIBRARIES meniscus-private PLUGINS fft prescribed-velocity)

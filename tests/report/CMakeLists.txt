meniscus_add_test(report SOURCES pictures.cpp pages.cpp LIBRARIES meniscus-report meniscus-test-support)

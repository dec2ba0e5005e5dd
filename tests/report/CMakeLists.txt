meniscus_add_test(report SOURCES pictures.cpp pages.cpp films.cpp layout.cpp
    LIBRARIES meniscus-report meniscus-test-support)

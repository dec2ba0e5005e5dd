meniscus_add_plugin(weno5 SOURCES weno5.cpp TEST test.cpp)

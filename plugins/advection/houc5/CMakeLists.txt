meniscus_add_plugin(houc5 SOURCES houc5.cpp TEST test.cpp)

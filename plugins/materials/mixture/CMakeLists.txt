meniscus_add_plugin(mixture SOURCES mixture.cpp)

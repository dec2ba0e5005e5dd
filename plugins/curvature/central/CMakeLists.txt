meniscus_add_plugin(central SOURCES central.cpp)

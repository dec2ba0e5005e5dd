meniscus_add_plugin(csf SOURCES csf.cpp)

meniscus_add_plugin(box SOURCES box.cpp LIBRARIES fmt::fmt TEST test.cpp)

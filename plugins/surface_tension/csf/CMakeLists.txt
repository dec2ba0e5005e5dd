meniscus_add_plugin(csf SOURCES csf.cpp LIBRARIES tension-scheme TEST test.cpp RANKS 3 TEST_PLUGINS central)

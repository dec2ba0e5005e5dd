meniscus_add_plugin(csv-writer SOURCES csv_writer.cpp LIBRARIES meniscus-storage fmt::fmt)
if(BUILD_TESTING)
    meniscus_add_test(csv-writer SOURCES test.cpp LIBRARIES meniscus-test-support
        PLUGINS csv-writer prescribed-velocity diagnostics droplet-statistics min-gap)
endif()

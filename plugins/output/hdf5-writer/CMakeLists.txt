meniscus_add_plugin(hdf5-writer SOURCES hdf5_writer.cpp extra_fields.cpp xdmf.cpp LIBRARIES meniscus-storage fmt::fmt)
if(BUILD_TESTING)
    meniscus_add_test(hdf5-writer SOURCES test.cpp LIBRARIES meniscus-test-support RANKS 4
        PLUGINS hdf5-writer prescribed-velocity)
endif()

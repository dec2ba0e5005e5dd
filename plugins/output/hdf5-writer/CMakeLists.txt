meniscus_add_plugin(hdf5-writer SOURCES hdf5_writer.cpp xdmf.cpp LIBRARIES meniscus-storage fmt::fmt)

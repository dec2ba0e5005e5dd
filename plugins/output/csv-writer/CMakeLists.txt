meniscus_add_plugin(csv-writer SOURCES csv_writer.cpp LIBRARIES meniscus-storage fmt::fmt)

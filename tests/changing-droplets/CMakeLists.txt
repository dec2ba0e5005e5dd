set(MENISCUS_PLUGIN_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/plugins")
meniscus_add_plugin(spawner SOURCES spawner.cpp)
target_compile_options(spawner-plugin PRIVATE -O0)
meniscus_add_test(changing-droplets SOURCES test.cpp RANKS 4 PLUGINS spawner split film-drainage icls droplet-statistics)

meniscus_add_test(ports SOURCES test.cpp LIBRARIES meniscus-private)
target_compile_definitions(ports-test PRIVATE FAULTY_FOLDER="${CMAKE_CURRENT_BINARY_DIR}/plugins")

set(MENISCUS_PLUGIN_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/plugins")
meniscus_add_plugin(faulty SOURCES faulty.cpp)
target_compile_options(faulty-plugin PRIVATE -O0)
add_dependencies(ports-test faulty-plugin plugins)

set(MENISCUS_PLUGIN_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/materials")
meniscus_add_plugin(thickener SOURCES thickener.cpp TEST materials.cpp RANKS 2
    TEST_PLUGINS mixture adams-bashforth variable-density fft)
target_compile_options(thickener-plugin PRIVATE -O0)

set(MENISCUS_PLUGIN_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/plugins")
meniscus_add_plugin(two-sweeps SOURCES two_sweeps.cpp)
# It checks results, and three copies of each kernel would only lengthen the build.
target_compile_options(two-sweeps-plugin PRIVATE -O1)
target_compile_definitions(two-sweeps-plugin PRIVATE MENISCUS_BASELINE_ONLY)
meniscus_add_test(loops SOURCES lists.cpp test.cpp RANKS 3
    PLUGINS two-sweeps prescribed-velocity weno5 fast-p-star fft mixture)

option(MENISCUS_WITH_CUDA "Compile the schemes that are written as kernels with nvcc too, and test them on a GPU" OFF)
if(MENISCUS_WITH_CUDA)
    add_subdirectory(cuda)
endif()

# The executable: a file for each command, and the table of them in commands.cpp.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(meniscus-command ${sources})
set_target_properties(meniscus-command PROPERTIES
    OUTPUT_NAME meniscus RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
# None of this takes time, but its size counts in the memory of a small run.
target_compile_options(meniscus-command PRIVATE $<$<CONFIG:Release>:-Os>)
target_compile_definitions(meniscus-command PRIVATE MENISCUS_MPIEXEC="${MPIEXEC_EXECUTABLE}")
# Open MPI's components need its library among the global symbols, so the executable itself links it.
target_link_libraries(meniscus-command PRIVATE
    meniscus-run meniscus-study MPI::MPI_CXX PkgConfig::fftw3 Boost::program_options nlohmann_json::nlohmann_json)

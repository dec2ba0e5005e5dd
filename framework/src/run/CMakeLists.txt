# A run: the loop over steps, its folder, checkpoints, progress and faults.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(meniscus-run STATIC ${sources})
target_compile_options(meniscus-run PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(meniscus-run
    PUBLIC meniscus-private meniscus-storage
    PRIVATE MPI::MPI_CXX nlohmann_json::nlohmann_json ZLIB::ZLIB)

# Studies: the variants of a pipeline, run as child processes and compared.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(meniscus-study STATIC ${sources})
target_link_libraries(meniscus-study
    PUBLIC meniscus-report
    PRIVATE meniscus-run nlohmann_json::nlohmann_json)

# Only the work on whole fields takes time, so optimizing the rest only lengthens the build.
list(FILTER sources EXCLUDE REGEX "/(field_distance|outline)\\.cpp$")
optimize_less(-O0 ${sources})

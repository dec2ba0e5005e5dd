# Studies: the variants of a pipeline, run as child processes and compared.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(meniscus-study STATIC ${sources})
target_link_libraries(meniscus-study
    PUBLIC meniscus-report
    PRIVATE meniscus-run nlohmann_json::nlohmann_json)

# Only the work on whole fields takes time, and the size of the rest counts in the memory of a small run.
group_sources(meniscus-study plans -Os ${sources})
list(FILTER sources INCLUDE REGEX "/(field_distance|outline)\\.cpp$")
group_sources(meniscus-study fields -O2 ${sources})

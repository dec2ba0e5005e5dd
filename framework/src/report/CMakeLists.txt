# Reports: pictures, plots and the page that holds them. Plots need gnuplot at run time only.
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(meniscus-report STATIC ${sources})
target_link_libraries(meniscus-report
    PUBLIC meniscus-private meniscus-storage
    PRIVATE JPEG::JPEG PNG::PNG Boost::headers nlohmann_json::nlohmann_json)

# Only the pictures and the reading of tables take time, and the size of the rest counts in the memory of a small run.
group_sources(meniscus-report pages -Os ${sources})
list(FILTER sources INCLUDE REGEX "/(frame|image|picture_[23]d|reel|solid_veil|table|viewpoint)\\.cpp$")
group_sources(meniscus-report pictures -O2 ${sources})

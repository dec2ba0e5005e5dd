# libFuzzer targets for the readers. README.md says how to run them.
option(MENISCUS_FUZZ "Build the fuzzers, which need Clang" OFF)
if(NOT MENISCUS_FUZZ)
    return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
    message(FATAL_ERROR "MENISCUS_FUZZ needs Clang: configure a new folder with -DCMAKE_CXX_COMPILER=clang++.")
endif()

# The readers alone. sandbox.cpp stands in for the file system and the plugins, so no input can reach either.
set(source "${PROJECT_SOURCE_DIR}/framework/src")
file(GLOB_RECURSE readers CONFIGURE_DEPENDS "${source}/input/*.cpp" "${source}/text/*.cpp")
list(REMOVE_ITEM readers "${source}/input/files.cpp")
add_library(fuzzed-readers STATIC ${readers}
    "${source}/core/description.cpp" "${source}/graph/wiring.cpp" "${source}/initial/packing.cpp"
    "${source}/mesh/disjoint_sets.cpp" sandbox.cpp)
target_include_directories(fuzzed-readers PUBLIC "${source}" "${PROJECT_SOURCE_DIR}/framework/include")
target_compile_definitions(fuzzed-readers PUBLIC FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION _GLIBCXX_ASSERTIONS)
target_compile_options(fuzzed-readers PUBLIC
    -O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_link_options(fuzzed-readers PUBLIC -fsanitize=fuzzer,address,undefined)
target_link_libraries(fuzzed-readers PUBLIC fmt::fmt yaml-cpp PkgConfig::muparser PkgConfig::icu ZLIB::ZLIB)

function(add_fuzzer name)
    add_executable(fuzz-${name} ${ARGN})
    target_link_libraries(fuzz-${name} PRIVATE fuzzed-readers)
endfunction()

add_fuzzer(pipeline pipeline.cpp)
add_fuzzer(droplet-list droplet_list.cpp)
# The shapes' readers, and the geometry that they feed.
set(shapes "${PROJECT_SOURCE_DIR}/plugins/shape")
find_package(PNG REQUIRED)
pkg_check_modules(drawing_libraries REQUIRED IMPORTED_TARGET geos pugixml)
file(GLOB_RECURSE drawing_readers CONFIGURE_DEPENDS "${shapes}/drawing/*.cpp")
list(FILTER drawing_readers EXCLUDE REGEX "/(drawing|test)\\.cpp$")
add_fuzzer(drawing drawing.cpp ${drawing_readers} "${shapes}/file_text.cpp" "${shapes}/outline_distance.cpp")
target_link_libraries(fuzz-drawing PRIVATE PkgConfig::drawing_libraries)
find_package(TIFF REQUIRED)
find_package(embree REQUIRED CONFIG)
file(GLOB shape_readers CONFIGURE_DEPENDS "${shapes}/image/*.cpp" "${shapes}/mesh/*.cpp")
list(FILTER shape_readers EXCLUDE REGEX "/(image|mesh|test)\\.cpp$")
add_fuzzer(shape-file shape_file.cpp ${shape_readers} "${shapes}/file_text.cpp" "${shapes}/outline_distance.cpp")
# It and the mesh each have a type named Edge.
set_source_files_properties("${shapes}/outline_distance.cpp" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(fuzz-shape-file PRIVATE EMBREE_VERSION_MAJOR=${embree_VERSION_MAJOR})
target_link_libraries(fuzz-shape-file PRIVATE embree PNG::PNG TIFF::TIFF)

add_fuzzer(study study.cpp
    "${source}/study/read_plan.cpp" "${source}/study/read_analysis.cpp" "${source}/study/formula.cpp"
    "${source}/report/table.cpp" "${source}/report/text.cpp"
    "${source}/study/plan.cpp" "${PROJECT_SOURCE_DIR}/framework/storage/files.cpp")
target_include_directories(fuzz-study PRIVATE "${PROJECT_SOURCE_DIR}/framework/storage/include")
target_link_libraries(fuzz-study PRIVATE nlohmann_json::nlohmann_json)

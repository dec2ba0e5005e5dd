# Three libraries, each of which sees only those before it: the core, whose public headers in include/ are the SDK, the
# shared numerics, and "meniscus", which is what plugins and programs link.

# add_framework_library(TARGET SOURCE...): its public headers are in include/ of the calling folder.
function(add_framework_library target)
    add_library(${target} SHARED ${ARGN})
    set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib" INSTALL_RPATH "$ORIGIN")
    target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
    # A call into a library that comes later is then an error.
    if(NOT MENISCUS_SANITIZE)
        target_link_options(${target} PRIVATE LINKER:--no-undefined)
    endif()
endfunction()

add_framework_library(meniscus-core)
set_target_properties(meniscus-core PROPERTIES EXPORT_NAME core)
set(folders catalog graph text initial core mesh device level_sets)
set(levels -O0 -O0 -O1 -O2 -O2 -O3 -O2 -O3)
foreach(folder level IN ZIP_LISTS folders levels)
    file(GLOB sources CONFIGURE_DEPENDS src/${folder}/*.cpp)
    target_sources(meniscus-core PRIVATE ${sources})
    group_sources(meniscus-core ${folder} ${level} ${sources})
endforeach()
target_compile_features(meniscus-core PUBLIC cxx_std_20)
# These let loops with square roots and selections vectorize. None of them changes a result.
target_compile_options(meniscus-core PUBLIC -fopenmp-simd -fno-math-errno -fno-trapping-math)
# Clang warns of each loop marked `omp simd` that it leaves scalar, and of `#pragma GCC ivdep`. Both cost only speed.
target_compile_options(meniscus-core PUBLIC "$<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed;-Wno-unknown-pragmas>")
target_include_directories(meniscus-core PRIVATE src)
target_compile_definitions(meniscus-core PRIVATE BOOST_DLL_USE_STD_FS MENISCUS_VERSION="${PROJECT_VERSION}")
target_link_libraries(meniscus-core PRIVATE
    MPI::MPI_CXX Boost::headers fmt::fmt PkgConfig::muparser PkgConfig::icu
    ${CMAKE_DL_LIBS})

# All that links the core, a plugin from outside too, must be built the same way.
if(MENISCUS_SANITIZE)
    target_compile_options(meniscus-core PUBLIC -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(meniscus-core PUBLIC -fsanitize=address,undefined)
    target_compile_definitions(meniscus-core PUBLIC MENISCUS_BASELINE_ONLY)
    target_sources(meniscus-core PRIVATE testing/keep_libraries.cpp)
endif()

add_subdirectory(numerics)
add_subdirectory(facade)

# The core's private headers, for the command and the framework's tests.
add_library(meniscus-private INTERFACE)
target_include_directories(meniscus-private INTERFACE src)
target_link_libraries(meniscus-private INTERFACE meniscus fmt::fmt)

# The `main` of a test. Users' tests get the first as Meniscus::testing, and those of this project the second.
add_library(meniscus-testing STATIC testing/main.cpp)
add_library(meniscus-relative-testing STATIC EXCLUDE_FROM_ALL testing/relative_main.cpp)
add_library(Meniscus::testing ALIAS meniscus-relative-testing)
foreach(library IN ITEMS meniscus-testing meniscus-relative-testing)
    target_compile_options(${library} PRIVATE -O0)
    target_link_libraries(${library} PUBLIC meniscus doctest::doctest)
endforeach()

add_subdirectory(python)
add_subdirectory(storage)
foreach(part IN ITEMS run report study command)
    add_subdirectory(src/${part})
endforeach()

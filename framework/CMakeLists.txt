# Five libraries, each of which links only those before it: the mesh, the device's geometry and the core, whose public
# headers are in include/; the shared numerics; and "meniscus", which is what plugins and programs link.

# add_framework_library(TARGET SOURCE...): its public headers are in include/ of the calling folder.
function(add_framework_library target)
    add_library(${target} SHARED ${ARGN})
    set_target_properties(${target} PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib" INSTALL_RPATH "$ORIGIN" VISIBILITY_INLINES_HIDDEN ON)
    target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
    # A call into a library that comes later is then an error.
    if(NOT MENISCUS_SANITIZE)
        target_link_options(${target} PRIVATE LINKER:--no-undefined)
    endif()
endfunction()

# add_layer(NAME FOLDER LEVEL [FOLDER LEVEL]...): the library of some folders of src/, each optimized at its level.
function(add_layer name)
    add_framework_library(meniscus-${name})
    set_target_properties(meniscus-${name} PROPERTIES EXPORT_NAME ${name})
    target_include_directories(meniscus-${name} PRIVATE src)
    target_link_libraries(meniscus-${name} PRIVATE MPI::MPI_CXX Boost::headers fmt::fmt)
    while(ARGN)
        list(POP_FRONT ARGN folder level)
        file(GLOB sources CONFIGURE_DEPENDS src/${folder}/*.cpp)
        target_sources(meniscus-${name} PRIVATE ${sources})
        group_sources(meniscus-${name} ${folder} ${level} ${sources})
    endwhile()
endfunction()

add_layer(mesh text -Os mesh -O3 level_sets -O3)
target_link_libraries(meniscus-mesh PRIVATE PkgConfig::muparser PkgConfig::icu)
target_compile_features(meniscus-mesh PUBLIC cxx_std_20)
# These let loops with square roots and selections vectorize. None of them changes a result.
target_compile_options(meniscus-mesh PUBLIC -fopenmp-simd -fno-math-errno -fno-trapping-math)
# Clang warns of each loop marked `omp simd` that it leaves scalar, and of `#pragma GCC ivdep`. Both cost only speed.
target_compile_options(meniscus-mesh PUBLIC "$<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed;-Wno-unknown-pragmas>")
# All that links it, a plugin from outside too, must be built the same way.
if(MENISCUS_SANITIZE)
    target_compile_options(meniscus-mesh PUBLIC -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(meniscus-mesh PUBLIC -fsanitize=address,undefined)
    target_compile_definitions(meniscus-mesh PUBLIC MENISCUS_BASELINE_ONLY)
endif()

add_layer(device device -O2 initial -O2)
target_link_libraries(meniscus-device PUBLIC meniscus-mesh)

add_layer(core catalog -Os graph -Os core -O2)
target_link_libraries(meniscus-core PUBLIC meniscus-device PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(meniscus-core PRIVATE BOOST_DLL_USE_STD_FS MENISCUS_VERSION="${PROJECT_VERSION}")
if(MENISCUS_SANITIZE)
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

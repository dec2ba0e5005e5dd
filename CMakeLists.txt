cmake_minimum_required(VERSION 3.22)
project(Meniscus VERSION 1.1.0 DESCRIPTION "A solver for droplet suspensions" LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()
option(BUILD_TESTING "Build the tests" ON)
option(CMAKE_UNITY_BUILD "Compile the sources of a target together" ON)
option(MENISCUS_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
option(MENISCUS_WITH_PETSC "Build the plugin petsc, if PETSc is found" ON)
option(MENISCUS_WITH_PYTHON "Build the plugin python, if Python and pybind11 are found" ON)
option(MENISCUS_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${MENISCUS_WARNINGS_AS_ERRORS}>:-Werror>)
if(MENISCUS_SANITIZE)
    # Enough to give line numbers and bearable tests, with a short build.
    set(CMAKE_CXX_FLAGS_DEBUG "-Og -g1")
endif()

include(cmake/Conda.cmake)

# Debian keeps each MPI, and the HDF5 for it, under a suffix such as .mpich. One setting chooses both.
set(mpi_flavour openmpi)
if(MPI_EXECUTABLE_SUFFIX)
    string(REGEX REPLACE "^\\." "" mpi_flavour "${MPI_EXECUTABLE_SUFFIX}")
    find_program(HDF5_C_COMPILER_EXECUTABLE h5pcc${MPI_EXECUTABLE_SUFFIX})
endif()

# HDF5's compiler wrapper fails in a folder whose path has a space. CMake then searches, and needs to know where.
find_package(PkgConfig REQUIRED)
pkg_check_modules(hdf5_hint QUIET hdf5-${mpi_flavour})
list(APPEND CMAKE_INCLUDE_PATH ${hdf5_hint_INCLUDE_DIRS})
list(APPEND CMAKE_LIBRARY_PATH ${hdf5_hint_LIBRARY_DIRS})

set(MPI_CXX_SKIP_MPICXX ON)
set(HDF5_PREFER_PARALLEL ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(HDF5 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)
    message(FATAL_ERROR
        "Meniscus needs a parallel HDF5, and the one in ${HDF5_INCLUDE_DIRS} is serial. Install libhdf5-openmpi-dev, "
        "load your cluster's parallel HDF5 module, or set HDF5_ROOT. Then configure in an empty build folder.")
endif()
find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(yaml-cpp REQUIRED)
if(NOT TARGET yaml-cpp)
    # 0.7 exports only the plain name, and 0.8 only this one.
    add_library(yaml-cpp ALIAS yaml-cpp::yaml-cpp)
endif()
find_package(nlohmann_json REQUIRED)
find_package(doctest REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(fftw3 REQUIRED IMPORTED_TARGET fftw3)
pkg_check_modules(icu REQUIRED IMPORTED_TARGET icu-i18n icu-uc)
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser)

# The build tree is laid out like an installed one, so the same relative paths lead to plugins and pipelines in both.
set(MENISCUS_PLUGIN_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/meniscus/plugins")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/meniscus")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/pipelines" "${PROJECT_BINARY_DIR}/share/meniscus/pipelines" SYMBOLIC)
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/framework/templates" "${PROJECT_BINARY_DIR}/share/meniscus/templates" SYMBOLIC)

# Most of a file's cost is its headers, so each target is compiled as one file, or as one for each of its groups.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# group_sources(TARGET GROUP LEVEL SOURCE...): a release build optimizes the group at LEVEL. A low one for code that
# takes no time shortens the build.
function(group_sources target group level)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${group})
    # An option on a source would keep it out of its group.
    if(CMAKE_UNITY_BUILD)
        set(ARGN "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${group}_cxx.cxx")
    endif()
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:${level}>)
endfunction()

enable_testing()
include(cmake/MeniscusPlugin.cmake)
add_subdirectory(framework)
add_subdirectory(plugins)
if(BUILD_TESTING)
    add_subdirectory(tests)
endif()

# All that is installed, without the tests.
add_custom_target(product)
add_dependencies(product meniscus-command meniscus-testing plugins)
include(cmake/Install.cmake)

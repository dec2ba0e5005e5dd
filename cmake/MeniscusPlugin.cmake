# The functions that build a plugin and its test, in this tree and against an installed Meniscus alike.

if(NOT MENISCUS_PLUGIN_OUTPUT_DIRECTORY)
    set(MENISCUS_PLUGIN_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/plugins")
endif()

# Open MPI refuses root, and more ranks than cores, unless told. Version 5 reads the PRTE names.
set(MENISCUS_MPI_TEST_ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none)

# meniscus_add_plugin(NAME SOURCES file... [LIBRARIES target...] [TEST file...] [RANKS count...]
#                     [TEST_PLUGINS name...])
#
# Builds the library NAME.so, as the target NAME-plugin, in MENISCUS_PLUGIN_OUTPUT_DIRECTORY (by default "plugins" in
# the build folder). TEST names doctest files, which CTest runs on one rank and on each count in RANKS.
# TEST_PLUGINS names other plugins that the test loads.
function(meniscus_add_plugin name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES;TEST;RANKS;TEST_PLUGINS")

    add_library(${name}-plugin MODULE ${arg_SOURCES})
    target_link_libraries(${name}-plugin PRIVATE Meniscus::meniscus ${arg_LIBRARIES})
    target_link_options(${name}-plugin PRIVATE LINKER:--as-needed)
    # A project that names no build type would otherwise get a plugin that is many times too slow, and GCC vectorizes
    # the loops only at -O3.
    target_compile_options(${name}-plugin PRIVATE "$<$<OR:$<CONFIG:>,$<CONFIG:RelWithDebInfo>>:-O3;-DNDEBUG>")
    if(PROJECT_VERSION)
        target_compile_definitions(${name}-plugin PRIVATE MENISCUS_PLUGIN_VERSION="${PROJECT_VERSION}")
    endif()
    set_target_properties(${name}-plugin PROPERTIES
        PREFIX "" OUTPUT_NAME ${name}
        CXX_EXTENSIONS OFF VISIBILITY_INLINES_HIDDEN ON
        LIBRARY_OUTPUT_DIRECTORY "${MENISCUS_PLUGIN_OUTPUT_DIRECTORY}")

    if(arg_TEST AND BUILD_TESTING)
        meniscus_add_test(${name} SOURCES ${arg_TEST} RANKS ${arg_RANKS} PLUGINS ${name} ${arg_TEST_PLUGINS})
    endif()
endfunction()

# meniscus_omit_plugin(NAME REASON)
#
# Stands in for a plugin that cannot be built, so that a pipeline which asks for it is told why.
function(meniscus_omit_plugin name reason)
    message(STATUS "Leaving out the plugin ${name}: ${reason}")
    file(REMOVE "${MENISCUS_PLUGIN_OUTPUT_DIRECTORY}/${name}.so")
    file(WRITE "${MENISCUS_PLUGIN_OUTPUT_DIRECTORY}/${name}.omitted" "${reason}\n")
endfunction()

# Has a test wait for those of the named plugins that this project builds. The others are installed, or left out.
function(_meniscus_depend_on_plugins target)
    foreach(plugin IN LISTS ARGN)
        if(TARGET ${plugin}-plugin)
            add_dependencies(${target} ${plugin}-plugin)
        endif()
    endforeach()
endfunction()

# meniscus_add_test(NAME SOURCES file... [LIBRARIES target...] [RANKS count...] [PLUGINS name...])
#
# Builds doctest files as the target NAME-test, which CTest runs on one rank and on each count in RANKS.
# PLUGINS names the plugins that it loads, which are then built with it.
function(meniscus_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES;RANKS;PLUGINS")

    add_executable(${name}-test ${arg_SOURCES})
    target_link_libraries(${name}-test PRIVATE Meniscus::testing ${arg_LIBRARIES})
    # Tests spend their time in the plugins, so optimizing the tests themselves only lengthens the build.
    target_compile_options(${name}-test PRIVATE -O0)
    list(JOIN arg_PLUGINS " " plugins)
    cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${CMAKE_SOURCE_DIR}]]
        CALL _meniscus_depend_on_plugins ${name}-test ${plugins})")

    set(environment "MENISCUS_PLUGIN_PATH=${MENISCUS_PLUGIN_OUTPUT_DIRECTORY}" ${MENISCUS_MPI_TEST_ENVIRONMENT})
    add_test(NAME ${name} COMMAND ${name}-test)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600)
    foreach(ranks IN LISTS arg_RANKS)
        add_test(NAME ${name}-on-${ranks}-ranks COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks} $<TARGET_FILE:${name}-test>)
        set_tests_properties(${name}-on-${ranks}-ranks PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600 PROCESSORS 2)
    endforeach()
endfunction()

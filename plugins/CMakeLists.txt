# A folder for each role, and in it a folder for each plugin. The target "plugins" builds them without their tests.
add_custom_target(plugins)

# add_scheme(NAME SOURCE...): the part of a plugin that another plugin or a facade builds on, as the target NAME-scheme.
# Its symbols are hidden, so a user's edited copy of the plugin never binds to the shipped code.
function(add_scheme name)
    add_library(${name}-scheme STATIC ${ARGN})
    set_target_properties(${name}-scheme PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
    target_link_libraries(${name}-scheme PUBLIC meniscus-numerics)
endfunction()

file(GLOB plugin_lists CONFIGURE_DEPENDS */CMakeLists.txt */*/CMakeLists.txt)
foreach(list IN LISTS plugin_lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory("${folder}")
    get_directory_property(targets DIRECTORY "${folder}" BUILDSYSTEM_TARGETS)
    list(FILTER targets INCLUDE REGEX "-plugin$")
    if(targets)
        add_dependencies(plugins ${targets})
    endif()
endforeach()

# Any test with walls may get the stages of methods/walls.
add_dependencies(meniscus-relative-testing spherical-cap-plugin navier-slip-plugin duct-flow-plugin zero-gradient-plugin)

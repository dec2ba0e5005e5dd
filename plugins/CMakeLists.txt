# A folder for each role, and in it a folder for each plugin.
file(GLOB plugin_lists CONFIGURE_DEPENDS */*/CMakeLists.txt)
foreach(list IN LISTS plugin_lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory("${folder}")
endforeach()

pkg_check_modules(dxflib IMPORTED_TARGET dxflib)
if(NOT dxflib_FOUND)
    meniscus_omit_plugin(drawing "it needs dxflib; install libdxflib-dev and build again")
    return()
endif()

meniscus_add_plugin(drawing
    SOURCES drawing.cpp curves.cpp dxf_entity.cpp dxf_file.cpp loops.cpp sheet.cpp
    LIBRARIES region-scheme PkgConfig::dxflib)
if(BUILD_TESTING)
    meniscus_add_test(drawing SOURCES test.cpp LIBRARIES meniscus-test-support PLUGINS drawing droplet-statistics)
endif()

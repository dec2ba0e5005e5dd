find_package(embree QUIET CONFIG)
if(NOT embree_FOUND OR embree_VERSION VERSION_LESS 3.12)
    meniscus_omit_plugin(mesh "it needs Embree 3 or 4; install libembree-dev and build again")
    return()
endif()

meniscus_add_plugin(mesh
    SOURCES mesh.cpp bvh.cpp cutting.cpp decimation.cpp indexed_mesh.cpp mesh_distance.cpp shells.cpp solid.cpp stl.cpp
    LIBRARIES shape-file-scheme embree)
target_compile_definitions(mesh-plugin PRIVATE EMBREE_VERSION_MAJOR=${embree_VERSION_MAJOR})
if(BUILD_TESTING)
    meniscus_add_test(mesh SOURCES test.cpp LIBRARIES meniscus-test-support ZLIB::ZLIB PLUGINS mesh droplet-statistics)
endif()

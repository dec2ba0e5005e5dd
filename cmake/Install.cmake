# The installed tree and its Debian package. The folders are fixed, because the core library finds the plugins and
# pipelines by their places relative to itself, wherever the tree is moved.
include(CMakePackageConfigHelpers)

install(TARGETS meniscus-command DESTINATION bin)
install(TARGETS meniscus-mesh meniscus-device meniscus-core meniscus-numerics meniscus
    EXPORT MeniscusTargets DESTINATION lib INCLUDES DESTINATION include)
install(TARGETS meniscus-testing EXPORT MeniscusTestingTargets DESTINATION lib)
set_target_properties(meniscus-testing PROPERTIES EXPORT_NAME testing)
set_target_properties(meniscus-command PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")

get_target_property(shipped_plugins plugins MANUALLY_ADDED_DEPENDENCIES)
set_target_properties(${shipped_plugins} PROPERTIES INSTALL_RPATH "$ORIGIN/../..")
install(TARGETS ${shipped_plugins} DESTINATION lib/meniscus/plugins)
install(DIRECTORY "${MENISCUS_PLUGIN_OUTPUT_DIRECTORY}" DESTINATION lib/meniscus FILES_MATCHING PATTERN "*.omitted")

foreach(library IN ITEMS framework framework/numerics framework/facade)
    install(DIRECTORY ${library}/include/meniscus DESTINATION include)
endforeach()
install(DIRECTORY pipelines framework/templates DESTINATION share/meniscus)
install(DIRECTORY docs examples DESTINATION share/doc/meniscus PATTERN build EXCLUDE PATTERN out EXCLUDE)
install(DIRECTORY plugins DESTINATION share/doc/meniscus FILES_MATCHING PATTERN README.md)
install(FILES README.md CHANGELOG.md DESTINATION share/doc/meniscus OPTIONAL)
install(FILES packaging/meniscus.1 DESTINATION share/man/man1)
install(FILES packaging/completion.bash DESTINATION share/bash-completion/completions RENAME meniscus)

# The build tree gets the package too, so that a plugin can be built against it without installing.
set(package_folder lib/cmake/Meniscus)
configure_package_config_file(cmake/MeniscusConfig.cmake.in ${package_folder}/MeniscusConfig.cmake
    INSTALL_DESTINATION ${package_folder} NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(${package_folder}/MeniscusConfigVersion.cmake COMPATIBILITY SameMajorVersion)
configure_file(cmake/MeniscusPlugin.cmake ${package_folder}/ COPYONLY)
foreach(name IN ITEMS Config ConfigVersion Plugin)
    install(FILES "${PROJECT_BINARY_DIR}/${package_folder}/Meniscus${name}.cmake" DESTINATION ${package_folder})
endforeach()
foreach(targets IN ITEMS MeniscusTargets MeniscusTestingTargets)
    export(EXPORT ${targets} NAMESPACE Meniscus:: FILE ${package_folder}/${targets}.cmake)
    install(EXPORT ${targets} NAMESPACE Meniscus:: DESTINATION ${package_folder})
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME meniscus)
set(CPACK_PACKAGE_CONTACT "The Meniscus developers" CACHE STRING "The maintainer that the Debian package names")
set(CPACK_PACKAGE_DESCRIPTION "Simulates droplets in 2D and 3D with level sets, through a graph of plugins.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds the libraries. It cannot see the programs that Meniscus starts, or what a plugin's author needs.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, gnuplot-nox | gnuplot-x11 | gnuplot-qt")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "cmake, doctest-dev, g++, make, libpython3-dev, python3-h5py, python3-matplotlib, python3-pandas, python3-xarray")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, graphviz, paraview")
include(CPack)

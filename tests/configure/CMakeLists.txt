# Configures the project against stand-ins for libraries as other systems have them.
foreach(library IN ITEMS serial-hdf5 yaml-cpp-0.8)
    add_test(NAME configure-${library}
        COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/configure.sh" ${library} "${PROJECT_SOURCE_DIR}")
    set_tests_properties(configure-${library} PROPERTIES ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER}" LABELS slow TIMEOUT 600)
endforeach()

set(MENISCUS_PLUGIN_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/plugins")
meniscus_add_plugin(darcy-drag SOURCES darcy_drag.cpp)
meniscus_add_test(stress SOURCES operators.cpp gmres.cpp stokes_term.cpp RANKS 3
    PLUGINS darcy-drag implicit-viscosity adams-bashforth automatic body-force box diagnostics fft flow-rate mixture)

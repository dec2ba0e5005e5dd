meniscus_add_test(input
    SOURCES refusals.cpp pipelines.cpp saved_forms.cpp packings.cpp list_formats.cpp
    LIBRARIES meniscus-test-support
    PLUGINS houc5 weno5 icls hamilton-jacobi prescribed-velocity depletion body-force)

add_library(input-ellipsoid MODULE ellipsoid.cpp)
target_compile_options(input-ellipsoid PRIVATE -O0)
target_link_libraries(input-ellipsoid PRIVATE Meniscus::meniscus)
target_compile_definitions(input-test PRIVATE ELLIPSOID_PLUGIN="$<TARGET_FILE:input-ellipsoid>")
add_dependencies(input-test input-ellipsoid)

meniscus_add_test(study SOURCES planning.cpp results.cpp running.cpp LIBRARIES meniscus-study meniscus-test-support)

add_library(study-idle MODULE idle.cpp)
target_link_libraries(study-idle PRIVATE Meniscus::meniscus)

target_compile_definitions(study-test PRIVATE
    MENISCUS_COMMAND="$<TARGET_FILE:meniscus-command>" IDLE_PLUGIN="$<TARGET_FILE:study-idle>")
add_dependencies(study-test meniscus-command plugins study-idle)

# The SDK as an outsider meets it: each script runs in an empty folder, with only an installed tree on the PATH.
set(prefix "${CMAKE_CURRENT_BINARY_DIR}/moved tree")
set(environment ${MENISCUS_MPI_TEST_ENVIRONMENT} "PREFIX=${prefix}" "CXX=${CMAKE_CXX_COMPILER}")

add_test(NAME sdk-install COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/install.sh" "${PROJECT_BINARY_DIR}" "${PROJECT_SOURCE_DIR}")
set_tests_properties(sdk-install PROPERTIES FIXTURES_SETUP installed ENVIRONMENT "${environment}")

function(add_sdk_test name script)
    add_test(NAME sdk-${name} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${script}" ${ARGN})
    set_tests_properties(sdk-${name} PROPERTIES
        FIXTURES_REQUIRED installed ENVIRONMENT "${environment};TEST_NAME=${name}" LABELS slow TIMEOUT 600)
endfunction()

add_sdk_test(tutorial tutorial.sh)
add_sdk_test(writing-plugins writing_plugins.sh)
foreach(example IN ITEMS chorin dye light-dose linear-wetting quick size-rule swimmer weno-z)
    add_sdk_test(example-${example} example.sh ${example})
endforeach()
if(TARGET meniscus-python)
    get_target_property(python meniscus-python PYTHON_EXECUTABLE)
    add_sdk_test(python python.sh "${python}")
endif()
add_sdk_test(new-plugin new_plugin.sh)
foreach(release IN ITEMS 1.0.0 1.1.0)
    add_sdk_test(release-${release} release.sh ${release})
    set_tests_properties(sdk-release-${release} PROPERTIES PROCESSORS 2)
endforeach()
add_sdk_test(generated-documents documents.sh)
set_tests_properties(sdk-generated-documents PROPERTIES LABELS "")

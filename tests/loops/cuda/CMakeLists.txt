# The shipped sources of some plugins, compiled by nvcc. On the plugin path they take the place of the shipped ones.
# CMake knows C++20 for CUDA only from 3.25.2 on, so nvcc is called directly.
find_package(CUDAToolkit 12 REQUIRED)
set(MENISCUS_PLUGIN_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/plugins")
add_custom_target(cuda-plugins ALL)

# Hidden symbols keep a plugin's operators apart from those of the same names in the numerics library. A kernel that
# calls a host function would compile to nothing, with only a warning. 1675 is the warning about GCC's pragmas.
set(nvcc_options -x cu -std=c++20 -O2 -arch=sm_80 -ccbin "${CMAKE_CXX_COMPILER}" --expt-relaxed-constexpr
    --Werror=all-warnings --diag-suppress=1675 -Xcompiler=-fPIC,-fvisibility=hidden -DMENISCUS_BASELINE_ONLY
    "-I${PROJECT_SOURCE_DIR}/framework/include" "-I${PROJECT_SOURCE_DIR}/framework/numerics/include")

function(compile_with_nvcc result)
    foreach(source IN LISTS ARGN)
        cmake_path(GET source STEM stem)
        add_custom_command(OUTPUT ${stem}.o DEPFILE ${stem}.d DEPENDS "${PROJECT_SOURCE_DIR}/${source}" VERBATIM
            COMMAND "${CUDAToolkit_NVCC_EXECUTABLE}" ${nvcc_options} -MD -MF ${stem}.d -c "${PROJECT_SOURCE_DIR}/${source}" -o ${stem}.o)
        list(APPEND objects ${stem}.o)
    endforeach()
    set(${result} ${objects} PARENT_SCOPE)
endfunction()

function(add_cuda_plugin name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
    compile_with_nvcc(objects ${arg_SOURCES})
    meniscus_add_plugin(cuda-${name} SOURCES ${objects} LIBRARIES ${arg_LIBRARIES} CUDA::cudart_static)
    set_target_properties(cuda-${name}-plugin PROPERTIES OUTPUT_NAME ${name} LINKER_LANGUAGE CXX)
    add_dependencies(cuda-plugins cuda-${name}-plugin)
endfunction()

add_cuda_plugin(weno5 SOURCES plugins/advection/weno5/weno5.cpp)
add_cuda_plugin(adams-bashforth SOURCES plugins/momentum/adams-bashforth/adams_bashforth.cpp)
add_cuda_plugin(fast-p-star
    SOURCES plugins/projection/fast-p-star/fast_p_star.cpp plugins/projection/fast-p-star/split_projection.cpp
        framework/numerics/pressure.cpp
    LIBRARIES variable-density-scheme)

compile_with_nvcc(lists tests/loops/lists.cpp)
add_executable(cuda-lists ${lists})
set_target_properties(cuda-lists PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(cuda-lists PRIVATE Meniscus::testing CUDA::cudart_static)
add_dependencies(cuda-plugins cuda-lists)

add_test(NAME cuda COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/compare.sh" $<TARGET_FILE:meniscus-command>
    "${MENISCUS_PLUGIN_OUTPUT_DIRECTORY}" $<TARGET_FILE:cuda-lists>)
set_tests_properties(cuda PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT "${MENISCUS_MPI_TEST_ENVIRONMENT}")

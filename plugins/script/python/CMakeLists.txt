if(NOT TARGET meniscus-python)
    meniscus_omit_plugin(python
        "it needs Python; install pybind11-dev, python3-dev and python3-numpy, and build with MENISCUS_WITH_PYTHON=ON")
    return()
endif()

meniscus_add_plugin(python SOURCES python.cpp LIBRARIES ${CMAKE_DL_LIBS})
add_dependencies(python-plugin meniscus-python)
target_include_directories(python-plugin PRIVATE "${PROJECT_SOURCE_DIR}/framework/python")
target_compile_definitions(python-plugin PRIVATE
    MENISCUS_PYTHON_LIBRARY="$<TARGET_PROPERTY:meniscus-python,PYTHON_LIBRARY>"
    MENISCUS_PYTHON_MODULE="$<TARGET_FILE_NAME:meniscus-python>")

if(MENISCUS_WITH_PETSC)
    pkg_check_modules(petsc IMPORTED_TARGET PETSc>=3.15)
endif()
if(NOT MENISCUS_WITH_PETSC OR NOT petsc_FOUND)
    meniscus_omit_plugin(petsc "it needs PETSc; install libpetsc-real-dev and build with MENISCUS_WITH_PETSC=ON")
    return()
endif()

meniscus_add_plugin(petsc
    SOURCES petsc.cpp library.cpp linear_system.cpp
    LIBRARIES PkgConfig::petsc MPI::MPI_CXX fmt::fmt
    TEST test.cpp RANKS 4 TEST_PLUGINS fft)
# PETSc leaves callbacks with MPI, so it must stay loaded until the program ends.
target_link_options(petsc-plugin PRIVATE LINKER:-z,nodelete)

if(MENISCUS_WITH_PETSC)
    pkg_check_modules(petsc IMPORTED_TARGET PETSc>=3.15)
endif()
if(NOT MENISCUS_WITH_PETSC OR NOT petsc_FOUND)
    meniscus_omit_plugin(petsc "it needs PETSc; install libpetsc-real-dev and build with MENISCUS_WITH_PETSC=ON")
    return()
endif()

# PETSc's headers refuse any MPI but the one that it was built with.
include(CheckIncludeFileCXX)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::petsc MPI::MPI_CXX)
check_include_file_cxx(petscsys.h petsc_suits_mpi)
if(NOT petsc_suits_mpi)
    unset(petsc_suits_mpi CACHE)
    meniscus_omit_plugin(petsc "PETSc's headers do not compile with this MPI; it needs a PETSc built with the same one")
    return()
endif()

meniscus_add_plugin(petsc
    SOURCES petsc.cpp library.cpp linear_system.cpp
    LIBRARIES PkgConfig::petsc MPI::MPI_CXX fmt::fmt
    TEST test.cpp RANKS 3 4 TEST_PLUGINS box fft multigrid variable-density)
# PETSc leaves callbacks with MPI, so it must stay loaded until the program ends.
target_link_options(petsc-plugin PRIVATE LINKER:-z,nodelete)

#!/bin/bash
# configure.sh LIBRARY SOURCE_FOLDER
set -euo pipefail
source_folder=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    cat log
    echo "FAILED: $*" >&2
    exit 1
}

configure() {
    cmake -S "$source_folder" -B build -DBUILD_TESTING=OFF -DMENISCUS_WITH_PETSC=OFF "$@" >log 2>&1
}

case $1 in
serial-hdf5)
    # CMake tells the two kinds apart by H5_HAVE_PARALLEL in this header.
    mkdir include lib
    echo '#define H5_VERSION "1.10.8"' >include/H5pubconf.h
    touch include/hdf5.h lib/libhdf5.so
    ! configure -DHDF5_ROOT="$work" -DHDF5_C_COMPILER_EXECUTABLE=false || fail "a serial HDF5 was accepted"
    tr -s ' \n' ' ' <log | grep -qF "needs a parallel HDF5, and the one in $work/include is serial" ||
        fail "the message does not give the cause"
    ;;
yaml-cpp-0.8)
    touch libyaml-cpp-0.8.so
    cat >yaml-cpp-config.cmake <<END
add_library(yaml-cpp::yaml-cpp SHARED IMPORTED)
set_target_properties(yaml-cpp::yaml-cpp PROPERTIES IMPORTED_LOCATION "$work/libyaml-cpp-0.8.so")
END
    configure -Dyaml-cpp_DIR="$work" || fail "CMake refused yaml-cpp 0.8"
    # CMake takes a name that is no target for a library on the linker's own path.
    ! grep -rqe -lyaml-cpp build || fail "the build links whichever yaml-cpp the linker finds"
    grep -rqF "$work/libyaml-cpp-0.8.so" build || fail "the build does not link the yaml-cpp that CMake found"
    ;;
*)
    exit 2
    ;;
esac

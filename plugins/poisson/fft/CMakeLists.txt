meniscus_add_plugin(fft
    SOURCES fft.cpp line_transform.cpp transpose.cpp tridiagonal.cpp
    LIBRARIES PkgConfig::fftw3 MPI::MPI_CXX
    TEST test.cpp RANKS 3 4)

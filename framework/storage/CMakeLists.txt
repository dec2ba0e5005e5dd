# Files, as the run, the report and the shipped writers use them. It is not part of the SDK.
add_library(meniscus-storage STATIC files.cpp hdf5.cpp manifest.cpp together.cpp)
target_include_directories(meniscus-storage PUBLIC include)
target_link_libraries(meniscus-storage PUBLIC meniscus PRIVATE HDF5::HDF5 MPI::MPI_CXX)

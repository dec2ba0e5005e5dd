# What the tests of files share.
add_library(meniscus-test-support STATIC scratch_folder.cpp)
target_include_directories(meniscus-test-support PUBLIC .)
target_compile_options(meniscus-test-support PRIVATE -O0)
target_link_libraries(meniscus-test-support PUBLIC meniscus-private meniscus-storage)

# The library that plugins and programs link. It brings the others, and adds the readers of pipelines and droplet lists,
# the test bench, and `redistance`.
add_framework_library(meniscus redistance.cpp ../src/bench/bench.cpp)
add_library(Meniscus::meniscus ALIAS meniscus)
file(GLOB_RECURSE readers CONFIGURE_DEPENDS ../src/input/*.cpp)
target_sources(meniscus PRIVATE ${readers})
group_sources(meniscus input -O1 ${readers})
group_sources(meniscus bench -O2 redistance.cpp ../src/bench/bench.cpp)
target_include_directories(meniscus PRIVATE ../src "${PROJECT_SOURCE_DIR}/plugins")
target_link_libraries(meniscus PUBLIC meniscus-numerics PRIVATE
    closest-point-scheme Boost::headers fmt::fmt MPI::MPI_CXX yaml-cpp nlohmann_json::nlohmann_json ZLIB::ZLIB)

cmake_minimum_required(VERSION 3.22)
project(old-plugins VERSION 1.0.0 LANGUAGES CXX)

find_package(Meniscus 1 REQUIRED)
meniscus_add_plugin(old-adams-bashforth SOURCES adams_bashforth.cpp)
meniscus_add_plugin(old-automatic SOURCES automatic.cpp)
meniscus_add_plugin(old-closest-point SOURCES closest_point.cpp)
meniscus_add_plugin(old-ghost-fluid SOURCES ghost_fluid.cpp)
meniscus_add_test(old-plugins SOURCES test.cpp RANKS 3
    PLUGINS old-adams-bashforth old-automatic old-closest-point old-ghost-fluid)

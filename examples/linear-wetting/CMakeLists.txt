cmake_minimum_required(VERSION 3.22)
project(linear-wetting VERSION 1.0.0 LANGUAGES CXX)

find_package(Meniscus 1 REQUIRED)
meniscus_add_plugin(linear-wetting SOURCES linear_wetting.cpp TEST test.cpp)

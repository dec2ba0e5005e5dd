cmake_minimum_required(VERSION 3.22)
project(chorin VERSION 1.0.0 LANGUAGES CXX)

find_package(Meniscus 1 REQUIRED)
meniscus_add_plugin(chorin SOURCES chorin.cpp TEST test.cpp RANKS 3)

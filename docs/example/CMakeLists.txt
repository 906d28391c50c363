cmake_minimum_required(VERSION 3.22)
project(front_desk LANGUAGES CXX)

find_package(caviar REQUIRED)
add_executable(front_desk front_desk.cpp)
target_link_libraries(front_desk PRIVATE caviar::mapping)

cmake_minimum_required(VERSION 3.22)
project(mounted_site LANGUAGES CXX)

find_package(caviar REQUIRED COMPONENTS server)
add_executable(mounted_site mounted_site.cpp)
target_link_libraries(mounted_site PRIVATE caviar::server)

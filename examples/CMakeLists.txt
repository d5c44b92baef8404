# Builds against an installed dualcell: cmake -B build -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.22)
project(drum LANGUAGES C)

find_package(dualcell 1.0 REQUIRED)
add_executable(drum drum.c)
target_link_libraries(drum PRIVATE dualcell::dualcell m)

cmake_minimum_required(VERSION 3.22)

# The public header has the version.
file(STRINGS include/dualcell.h version REGEX "^#define DUALCELL_VERSION_(MAJOR|MINOR|PATCH) ")
list(TRANSFORM version REPLACE ".* " "")
list(JOIN version "." version)
project(dualcell VERSION ${version} LANGUAGES C
  DESCRIPTION "2D and 3D electromagnetic and acoustic waves by the dual cell method")

option(DUALCELL_CUDA "Build the CUDA back end, if there is a toolkit" ON)
option(DUALCELL_MPI "Build the MPI module, if there are MPI and METIS" ON)
option(DUALCELL_NATIVE "Build only for this machine's CPU and GPUs" OFF)
option(DUALCELL_ALL_GPUS "Build for every GPU from Turing on, and not for one architecture" ON)
set(DUALCELL_DEGREES all CACHE STRING "The degrees that get tuned kernels: all, usual, none, or a list")
option(DUALCELL_TESTS "Build the tests and the programs of perf/" ON)
option(DUALCELL_WERROR "Treat warnings as errors" $ENV{DUALCELL_WERROR})
option(DUALCELL_SANITIZE "Build with ASan and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)

# The library finds its helpers in this folder beside itself, built or installed.
set(helpers dualcell-helpers)

add_subdirectory(kernels)
add_subdirectory(host)
if(SKBUILD)
  include(cmake/Wheel.cmake)
else()
  include(cmake/Install.cmake)
endif()

if(DUALCELL_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(perf)
  include(cmake/Kit.cmake)
endif()

# Finds the toolkit and its cuBLAS, and sets CUBLAS_INCLUDE_DIR and cublas_folder.
# NVIDIA's HPC SDK keeps cuBLAS apart, in math_libs/X.Y beside cuda/X.Y.
find_package(CUDAToolkit REQUIRED)

set(release ${CUDAToolkit_VERSION_MAJOR}.${CUDAToolkit_VERSION_MINOR})
get_filename_component(toolkit "${CUDAToolkit_BIN_DIR}" DIRECTORY)
set(roots "${toolkit}")
foreach(sdk "${toolkit}/../.." "${toolkit}/..")
  get_filename_component(sdk "${sdk}" ABSOLUTE)
  list(APPEND roots "${sdk}/math_libs/${release}" "${sdk}/math_libs")
endforeach()
find_path(CUBLAS_INCLUDE_DIR cublas_v2.h HINTS ${CUDAToolkit_INCLUDE_DIRS} ${roots} PATH_SUFFIXES include)

# The library is loaded at run time, from here if the loader does not find it.
find_library(CUBLAS_LIBRARY NAMES libcublas.so.${CUDAToolkit_VERSION_MAJOR} cublas NAMES_PER_DIR
  HINTS "${CUDAToolkit_LIBRARY_DIR}" ${roots} PATH_SUFFIXES lib64 lib)
get_filename_component(cublas_folder "${CUBLAS_LIBRARY}" DIRECTORY)

if(NOT CUBLAS_INCLUDE_DIR)
  message(STATUS "dualcell: the toolkit in ${toolkit} has no cublas_v2.h, so this build does without cuBLAS")
endif()

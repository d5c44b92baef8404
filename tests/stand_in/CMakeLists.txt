# The CUDA back end's own sources, built for the CPU against the stand-in. Never installed.
set(cuda "${PROJECT_SOURCE_DIR}/kernels/cuda")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

add_library(stand_in SHARED blocks.cpp cublas.cpp runtime.cpp
  "${cuda}/blas.c" "${cuda}/cuda.c" "${cuda}/device.c" "${cuda}/krylov.c" "${cuda}/memory.c")
target_include_directories(stand_in PRIVATE .)
target_compile_definitions(stand_in PRIVATE DC_BACKEND_NAME="stand-in" DC_TOOLKIT_LIBRARIES="")
target_compile_options(stand_in PRIVATE -fcf-protection=none) # coroutines have no shadow stacks
target_link_libraries(stand_in PRIVATE dc_base ${CMAKE_DL_LIBS})
set_target_properties(stand_in PROPERTIES OUTPUT_NAME cublas SOVERSION 0)

set_source_files_properties("${cuda}/kernels.cu" PROPERTIES LANGUAGE CXX)
foreach(precision double single)
  foreach(levelled 0 1)
    set(name ${precision}_${levelled})
    add_library(stand_in_${name} OBJECT "${cuda}/kernels.cu")
    target_include_directories(stand_in_${name} PRIVATE . "${cuda}/..")
    target_compile_options(stand_in_${name} PRIVATE -O1 -fno-strict-aliasing)
    target_compile_definitions(stand_in_${name} PRIVATE DC_KERNELS=dc_cuda_${name} LEVELLED=${levelled}
      DC_REAL_BYTES=$<IF:$<STREQUAL:${precision},double>,8,4>)
    target_link_libraries(stand_in PRIVATE stand_in_${name})
  endforeach()
endforeach()

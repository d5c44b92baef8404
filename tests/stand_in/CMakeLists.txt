# The CUDA back end's own sources, built for the CPU against the stand-in. Never installed.
set(cuda "${PROJECT_SOURCE_DIR}/kernels/cuda")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

set(back_end algebra.c blas.c cuda.c device.c kernels.c krylov.c look_ahead.c memory.c)
list(TRANSFORM back_end PREPEND "${cuda}/")
add_library(stand_in SHARED blocks.cpp cublas.cpp runtime.cpp ${back_end})
target_include_directories(stand_in PRIVATE .)
target_compile_definitions(stand_in PRIVATE DC_BACKEND_NAME="stand-in" DC_WITH_CUBLAS
  DC_TOOLKIT_LIBRARIES="")
target_compile_options(stand_in PRIVATE -fcf-protection=none) # coroutines have no shadow stacks
target_link_libraries(stand_in PRIVATE dc_base ${CMAKE_DL_LIBS})
set_target_properties(stand_in PROPERTIES OUTPUT_NAME cublas SOVERSION 0)

foreach(precision double single)
  foreach(levelled 0 1)
    set(name ${precision}_${levelled})
    add_library(stand_in_${name} OBJECT kernels.cpp)
    target_include_directories(stand_in_${name} PRIVATE . "${cuda}/..")
    target_compile_options(stand_in_${name} PRIVATE -O1 -fno-strict-aliasing)
    target_compile_definitions(stand_in_${name} PRIVATE LEVELLED=${levelled}
      DC_KERNELS=dc_cuda_${precision}_passes_${levelled} DC_FAMILY=dc_cuda_${precision}
      DC_REAL_BYTES=$<IF:$<STREQUAL:${precision},double>,8,4>)
    target_link_libraries(stand_in PRIVATE stand_in_${name})
  endforeach()
endforeach()

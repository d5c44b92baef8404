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

function(add_emulated_kernels part source)
  foreach(precision double single)
    set(name stand_in_${precision}_${part})
    add_library(${name} OBJECT ${source})
    target_include_directories(${name} PRIVATE . "${cuda}/..")
    target_compile_options(${name} PRIVATE -O1 -fno-strict-aliasing)
    target_compile_definitions(${name} PRIVATE ${ARGN}
      DC_KERNELS=dc_cuda_${precision}_passes_${part} DC_FAMILY=dc_cuda_${precision}
      DC_REAL_BYTES=$<IF:$<STREQUAL:${precision},double>,8,4>)
    target_link_libraries(stand_in PRIVATE ${name})
  endforeach()
endfunction()

add_emulated_kernels(0 kernels.cpp LEVELLED=0)
add_emulated_kernels(1 kernels.cpp LEVELLED=1)
add_emulated_kernels(columns columns.cpp)

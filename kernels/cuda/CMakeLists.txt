# The runtime is linked statically. It looks for the driver on its first call, and runs without one.
add_library(dc_cuda STATIC algebra.c cuda.c device.c entry.c kernels.c krylov.c
  look_ahead.c memory.c)
target_include_directories(dc_cuda PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/..")
target_compile_definitions(dc_cuda PRIVATE DC_BACKEND_NAME="cuda")
target_link_libraries(dc_cuda PUBLIC dc_base PRIVATE CUDA::cudart_static stdc++ ${CMAKE_DL_LIBS})
set_target_properties(dc_cuda PROPERTIES LINKER_LANGUAGE C)
if(CUBLAS_INCLUDE_DIR)
  target_sources(dc_cuda PRIVATE blas.c)
  target_include_directories(dc_cuda SYSTEM PRIVATE "${CUBLAS_INCLUDE_DIR}")
  target_compile_definitions(dc_cuda PRIVATE DC_WITH_CUBLAS DC_TOOLKIT_LIBRARIES="${cublas_folder}")
endif()

# `part` ends the objects' names. perf/gpu_kit.py compiles the same objects without CMake.
function(add_cuda_kernels part source)
  foreach(precision double single)
    set(name dc_cuda_${precision}_${part})
    add_library(${name} OBJECT ${source})
    target_include_directories(${name} PRIVATE ..)
    target_compile_definitions(${name} PRIVATE DC_KERNELS=${name} ${ARGN}
      DC_REAL_BYTES=$<IF:$<STREQUAL:${precision},double>,8,4>)
    # No fused products but those that the source asks for, and subnormals flushed: as on the CPU.
    target_compile_options(${name} PRIVATE -fmad=false -ftz=true ${more_cuda_code}
      -Xcompiler=-fvisibility=hidden,-Wall,-Wextra "$<$<BOOL:${DUALCELL_WERROR}>:-Werror=all-warnings>")
    if(DUALCELL_TESTS) # keeps the PTX, for perf/gpu_model.py and the test of the registers
      file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}")
      target_compile_options(${name} PRIVATE --keep "--keep-dir=${CMAKE_CURRENT_BINARY_DIR}/${name}")
    endif()
    set_target_properties(${name} PROPERTIES CUDA_STANDARD 17)
    target_sources(dc_cuda PRIVATE $<TARGET_OBJECTS:${name}>)
  endforeach()
endfunction()

foreach(levelled 0 1)
  add_cuda_kernels(general_${levelled} sweeps.cu LEVELLED=${levelled})
  add_cuda_kernels(passes_${levelled} passes.cu LEVELLED=${levelled})
endforeach()
foreach(degree levelled IN ZIP_LISTS gpu_degrees gpu_schemes)
  add_cuda_kernels(${degree}_${levelled} sweeps.cu LEVELLED=${levelled} DC_DEGREE=${degree})
endforeach()
add_cuda_kernels(columns_general columns.cu)
foreach(degree ${prism_degrees})
  add_cuda_kernels(columns_${degree} columns.cu DC_DEGREE=${degree})
endforeach()

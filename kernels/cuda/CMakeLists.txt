# The runtime is linked statically. It looks for the driver on its first call, and runs without one.
add_library(dc_cuda STATIC blas.c cuda.c device.c krylov.c memory.c)
target_include_directories(dc_cuda SYSTEM PRIVATE "${CUBLAS_INCLUDE_DIR}")
target_compile_definitions(dc_cuda PRIVATE DC_BACKEND_NAME="cuda"
  DC_TOOLKIT_LIBRARIES="${cublas_folder}")
target_link_libraries(dc_cuda PUBLIC dc_base PRIVATE CUDA::cudart_static stdc++ ${CMAKE_DL_LIBS})
set_target_properties(dc_cuda PROPERTIES LINKER_LANGUAGE C)

# No fused products but those that the source asks for, and subnormals flushed: as on the CPU.
set(nvcc_flags -fmad=false -ftz=true)

foreach(precision double single)
  foreach(levelled 0 1)
    set(name dc_cuda_${precision}_${levelled})
    add_library(${name} OBJECT kernels.cu)
    target_include_directories(${name} PRIVATE ..)
    target_compile_definitions(${name} PRIVATE DC_KERNELS=${name} LEVELLED=${levelled}
      DC_REAL_BYTES=$<IF:$<STREQUAL:${precision},double>,8,4>)
    target_compile_options(${name} PRIVATE ${nvcc_flags} -Xcompiler=-fvisibility=hidden,-Wall,-Wextra
      "$<$<BOOL:${DUALCELL_WERROR}>:-Werror=all-warnings>")
    if(DUALCELL_TESTS) # keeps the PTX, for perf/gpu_model.py and the test of the registers
      file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}")
      target_compile_options(${name} PRIVATE --keep "--keep-dir=${CMAKE_CURRENT_BINARY_DIR}/${name}")
    endif()
    set_target_properties(${name} PROPERTIES CUDA_STANDARD 17)
    target_sources(dc_cuda PRIVATE $<TARGET_OBJECTS:${name}>)
  endforeach()
endforeach()

add_library(dc_base STATIC error.c pool.c)
target_include_directories(dc_base PUBLIC .)

add_library(dc_kernels STATIC basis.c domain.c in_memory.c cpu/cpu.c cpu/schedule.c
  reference/blocks.c reference/reference.c reference/space.c)
target_link_libraries(dc_kernels PUBLIC dc_base OpenMP::OpenMP_C m)

function(add_cpu_kernels set vector_bytes)
  foreach(precision double single)
    set(name dc_${set}_${precision})
    add_library(${name} OBJECT cpu/kernel.c)
    target_include_directories(${name} PRIVATE .)
    target_compile_definitions(${name} PRIVATE DC_KERNELS=${name} DC_VECTOR_BYTES=${vector_bytes}
      DC_REAL_BYTES=$<IF:$<STREQUAL:${precision},double>,8,4>)
    target_compile_options(${name} PRIVATE ${ARGN} $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
    target_sources(dc_kernels PRIVATE $<TARGET_OBJECTS:${name}>)
  endforeach()
endfunction()

add_cpu_kernels(portable 16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_cpu_kernels(avx2 32 -mavx2 -mfma)
  add_cpu_kernels(avx512 64 -mavx512f -mfma)
endif()

if(with_cuda)
  add_subdirectory(cuda)
endif()

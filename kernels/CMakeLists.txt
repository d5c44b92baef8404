add_library(dc_base STATIC error.c pool.c)
target_include_directories(dc_base PUBLIC .)

add_library(dc_kernels STATIC basis.c domain.c in_memory.c cpu/cpu.c cpu/schedule.c
  reference/blocks.c reference/reference.c reference/space.c)
target_link_libraries(dc_kernels PUBLIC dc_base OpenMP::OpenMP_C m)

foreach(set ${instruction_sets})
  foreach(precision double single)
    set(name dc_${set}_${precision})
    add_library(${name} OBJECT cpu/kernel.c)
    target_include_directories(${name} PRIVATE .)
    target_compile_definitions(${name} PRIVATE DC_KERNELS=${name})
    compile_for(${name} ${set} ${precision})
    target_sources(dc_kernels PRIVATE $<TARGET_OBJECTS:${name}>)
  endforeach()
endforeach()

if(with_cuda)
  add_subdirectory(cuda)
endif()

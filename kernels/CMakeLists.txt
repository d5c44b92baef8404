add_library(dc_base STATIC axis.c basis.c bloch.c constraints.c domain.c error.c in_memory.c mass.c
  plan.c poles.c pool.c prisms/layers.c prisms/masses.c response.c surface.c swirl.c workspace.c)
target_link_libraries(dc_base PUBLIC OpenMP::OpenMP_C m)
target_include_directories(dc_base PUBLIC .)

add_library(dc_kernels STATIC cpu/cpu.c cpu/schedule.c cpu/team_size.c
  reference/blocks.c reference/formulas.c reference/media.c reference/prism_media.c
  reference/prisms.c reference/reference.c reference/revolve.c reference/space.c reference/surfaces.c)
target_link_libraries(dc_kernels PUBLIC dc_base)

include(../cmake/Degrees.cmake)
target_include_directories(dc_kernels PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

function(add_cpu_kernel name source set precision)
  add_library(${name} OBJECT ${source})
  target_include_directories(${name} PRIVATE .)
  target_compile_definitions(${name} PRIVATE DC_GENERAL=dc_${set}_${precision}_general ${ARGN})
  compile_for(${name} ${set} ${precision})
  target_sources(dc_kernels PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()

foreach(set ${instruction_sets})
  string(TOUPPER ${set} capitals)
  set_property(SOURCE cpu/cpu.c APPEND PROPERTY COMPILE_DEFINITIONS DC_WITH_${capitals})
  foreach(precision double single)
    set(name dc_${set}_${precision})
    add_cpu_kernel(${name}_general cpu/general.c ${set} ${precision} DC_FANS=${name}_fans)
    add_cpu_kernel(${name}_columns_general cpu/columns.c ${set} ${precision}
      DC_KERNEL=${name}_columns_general)
    foreach(degree ${prism_degrees})
      add_cpu_kernel(${name}_columns_${degree} cpu/columns.c ${set} ${precision}
        DC_KERNEL=${name}_columns_${degree} DC_DEGREE=${degree})
    endforeach()
    foreach(degree levelled IN ZIP_LISTS cpu_degrees cpu_schemes)
      set(kernel ${name}_${degree}_${levelled})
      add_cpu_kernel(${kernel} cpu/degree.c ${set} ${precision}
        DC_KERNEL=${kernel} DC_DEGREE=${degree} LEVELLED=${levelled})
    endforeach()
  endforeach()
endforeach()

if(with_cuda)
  add_subdirectory(cuda)
endif()

# The target `kit` links the programs of `dev kit` into kit/, from this build's own objects. They
# find their libraries by relative paths, and the CUDA back end is a shared library beside them, so
# that it can be rebuilt alone, or give its place to the emulator. perf/gpu_kit.py packs them.
if(NOT with_cuda)
  add_custom_target(kit COMMAND "${CMAKE_COMMAND}" -E echo
    "A kit needs the CUDA toolkit: put nvcc on the PATH, remove build/, and try again."
    COMMAND "${CMAKE_COMMAND}" -E false VERBATIM)
  return()
endif()
add_custom_target(kit)

# An RPATH, unlike a RUNPATH, also serves the libraries' own dependencies.
function(add_to_kit target folder name)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} EXCLUDE_FROM_ALL ON
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/kit/${folder}"
    LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/kit/${folder}"
    BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "$ORIGIN;$ORIGIN/../lib;$ORIGIN/../../lib")
  target_link_options(${target} PRIVATE -s LINKER:--as-needed,--disable-new-dtags,--exclude-libs,ALL)
  add_dependencies(kit ${target})
endfunction()

add_library(kit_cuda SHARED kernels/cuda/entry.c)
target_link_libraries(kit_cuda PRIVATE dc_cuda CUDA::cudart_static)
set_target_properties(kit_cuda PROPERTIES LINKER_LANGUAGE C)
add_to_kit(kit_cuda bin dc_cuda)

add_library(kit_emulator SHARED tests/stand_in/entry.c)
target_link_libraries(kit_emulator PRIVATE dc_base stand_in)
add_to_kit(kit_emulator emulated dc_cuda)

# The shared back end comes first, before anything needs it, so the linker takes nothing from the
# static one.
function(add_kit_program name library)
  add_executable(kit_${name} ${ARGN})
  target_link_libraries(kit_${name} PRIVATE -Wl,--no-as-needed kit_cuda -Wl,--as-needed ${library})
  add_to_kit(kit_${name} bin ${name})
endfunction()

get_target_property(sources dualcell_program SOURCES)
list(TRANSFORM sources PREPEND host/)
add_kit_program(dualcell dc_host ${sources})
add_kit_program(grid_bench harness perf/grid_bench.c)
add_kit_program(copy_bandwidth "CUDA::cudart_static;stdc++" perf/copy_bandwidth.c)
foreach(suite backends card levels media_backends prisms sharing)
  add_kit_program(test_${suite} harness tests/kernels/${suite}.c)
endforeach()

add_executable(kit_mesher)
target_link_libraries(kit_mesher PRIVATE dc_mesher)
add_to_kit(kit_mesher bin/${helpers} dualcell-mesher)

# What a rebuild of one degree takes as it is.
set(carried "$<TARGET_FILE:dc_base>" "$<FILTER:$<TARGET_OBJECTS:dc_cuda>,INCLUDE,/blas\\.c>")
foreach(name double_general_0 double_general_1 single_general_0 single_general_1
    double_columns_general single_columns_general)
  list(APPEND carried "$<TARGET_OBJECTS:dc_cuda_${name}>")
endforeach()
file(GENERATE OUTPUT kit/carried.txt CONTENT "$<JOIN:${carried},\n>\n$<TARGET_SONAME_FILE:stand_in>\n")

enable_language(CXX)
add_subdirectory(stand_in)

add_library(harness STATIC support/grid.c support/harness.c support/simulate.c)
target_link_libraries(harness PUBLIC dc_host stand_in)
target_compile_definitions(harness PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  PROGRAM="$<TARGET_FILE:dualcell_program>" PRIVATE $<$<BOOL:${with_cuda}>:DC_WITH_CUDA>)

# Tests share two cores, so waiting threads must sleep. Open MPI and fontconfig never free some memory.
set(environment OMP_WAIT_POLICY=passive
  "LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/support/leaks.txt:print_suppressions=0")

function(register name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900 ENVIRONMENT "${environment}")
endfunction()

# Beside the library's helpers, which it needs to find.
function(add_test_program name)
  add_executable(test_${name} ${name}.c)
  target_link_libraries(test_${name} PRIVATE harness)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  add_dependencies(test_${name} dualcell_program)
endfunction()

# Each TEST(name) of a file is a test of its own.
foreach(suite backends cuda)
  add_test_program(${suite})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${suite}.c)
  file(READ ${suite}.c text)
  string(REGEX MATCHALL "TEST\\([a-z_0-9]+\\)" tests "${text}")
  list(TRANSFORM tests REPLACE "TEST\\((.*)\\)" "\\1")
  foreach(test ${tests})
    register(${suite}.${test} test_${suite} ${test})
  endforeach()
endforeach()

enable_language(CXX)
add_subdirectory(stand_in)

# The system's, which has the packages that `dev test` installs.
find_program(TEST_PYTHON python3 HINTS /usr/bin)

add_library(harness STATIC support/grid.c support/harness.c support/rich.c support/simulate.c)
target_link_libraries(harness PUBLIC dc_host stand_in)
target_compile_definitions(harness PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  PROGRAM="$<TARGET_FILE:dualcell_program>" PRIVATE $<$<BOOL:${with_cuda}>:DC_WITH_CUDA>)

# Tests share two cores, so waiting threads must sleep.
set(environment OMP_WAIT_POLICY=passive "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}"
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
file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.c)
list(TRANSFORM suites REPLACE "\\.c$" "")
list(REMOVE_ITEM suites ranks)
if(NOT with_mpi)
  list(REMOVE_ITEM suites mpirun)
endif()
foreach(suite ${suites})
  add_test_program(${suite})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${suite}.c)
  file(READ ${suite}.c text)
  string(REGEX MATCHALL "TEST\\([a-z_0-9]+\\)" tests "${text}")
  list(TRANSFORM tests REPLACE "TEST\\((.*)\\)" "\\1")
  foreach(test ${tests})
    register(${suite}.${test} test_${suite} ${test})
  endforeach()
endforeach()

if(with_mpi)
  # Shared memory and loopback only. Open MPI leaks, from plug-ins that are gone by the end.
  set(mpirun env ASAN_OPTIONS=detect_leaks=0 "${MPIEXEC_EXECUTABLE}" --allow-run-as-root --oversubscribe --bind-to none
    --mca btl self,vader --mca oob_tcp_if_include lo)
  list(JOIN mpirun " " command)
  target_compile_definitions(test_mpirun PRIVATE MPIRUN="${command}")
  add_test_program(ranks)
  foreach(count 1 2 3 5)
    register(ranks.${count} ${mpirun} -n ${count} $<TARGET_FILE:test_ranks>)
  endforeach()
endif()

register(structure "${TEST_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/structure.py")

register(outside_readers "${TEST_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/outside_readers.py"
  $<TARGET_FILE:dualcell_program>)

# Each test_name of these is a test of its own, and has its folder as a label.
file(GLOB scripts CONFIGURE_DEPENDS devices.py media.py physics/*.py interface/*.py)
foreach(script ${scripts})
  cmake_path(GET script STEM suite)
  cmake_path(GET script PARENT_PATH folder)
  cmake_path(GET folder FILENAME label)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${script}")
  file(READ "${script}" text)
  string(REGEX MATCHALL "def test_[a-z_0-9]+" tests "${text}")
  list(TRANSFORM tests REPLACE "def test_" "")
  foreach(test ${tests})
    register(${suite}.${test} "${TEST_PYTHON}" -B "${script}" $<TARGET_FILE:dualcell_program>
      -k "*.test_${test}")
    set_property(TEST ${suite}.${test} PROPERTY LABELS ${label})
  endforeach()
endforeach()

if(NOT DUALCELL_SANITIZE) # such a library runs only in a program that is built likewise
  register(installation "${CMAKE_CURRENT_SOURCE_DIR}/installation.sh" "${PROJECT_BINARY_DIR}")
  # In the environment that `dev test` makes.
  register(python env "PYTHONPATH=${PROJECT_SOURCE_DIR}/python" DUALCELL_LIBRARY=$<TARGET_FILE:dualcell>
    DUALCELL_PROGRAM=$<TARGET_FILE:dualcell_program> "${PROJECT_SOURCE_DIR}/build-python/bin/python"
    -B -m pytest -q -p no:cacheprovider "${PROJECT_SOURCE_DIR}/python/tests")
endif()

if(with_cuda)
  register(cuda.hpc_sdk "${CMAKE_CURRENT_SOURCE_DIR}/hpc_sdk.sh" "${CMAKE_CUDA_COMPILER}"
    "${PROJECT_SOURCE_DIR}")
  get_directory_property(gpu_degrees DIRECTORY ../kernels DEFINITION gpu_degrees)
  set(parts passes ${gpu_degrees})
  list(REMOVE_DUPLICATES parts)
  foreach(part ${parts})
    register(cuda.no_spills.${part} "${TEST_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/registers.py" ${part})
    set_property(TEST cuda.no_spills.${part} APPEND PROPERTY ENVIRONMENT "DUALCELL_BUILD=${PROJECT_BINARY_DIR}")
  endforeach()
endif()

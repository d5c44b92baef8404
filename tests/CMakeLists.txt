enable_language(CXX)
add_subdirectory(stand_in)

# The system's, which has the packages that `dev test` installs.
find_program(TEST_PYTHON python3 HINTS /usr/bin)

add_library(harness STATIC support/grid.c support/harness.c support/rich.c support/simulate.c
  support/solid.c)
target_include_directories(harness PUBLIC .)
target_link_libraries(harness PUBLIC dc_host stand_in)
target_compile_definitions(harness PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  PROGRAM="$<TARGET_FILE:dualcell_program>" PRIVATE $<$<BOOL:${with_cuda}>:DC_WITH_CUDA>)

# Tests share two cores, so waiting threads must sleep.
set(here "${CMAKE_CURRENT_SOURCE_DIR}")
set(environment OMP_WAIT_POLICY=passive "PYTHONPATH=${here}/support"
  "LSAN_OPTIONS=suppressions=${here}/support/leaks.txt:print_suppressions=0")

# A test has its group as a label, and the label `long` if the sanitizers leave it out.
function(register name labels)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS "${labels}" SKIP_RETURN_CODE 77 TIMEOUT 900
    ENVIRONMENT "${environment}")
endfunction()

# It lies beside the library's helpers, which it needs to find.
function(add_test_program source)
  cmake_path(GET source STEM suite)
  add_executable(test_${suite} "${source}")
  target_link_libraries(test_${suite} PRIVATE harness)
  set_target_properties(test_${suite} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  add_dependencies(test_${suite} dualcell_program)
endfunction()

function(find_in_file file pattern result)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
  file(READ "${file}" text)
  string(REGEX MATCHALL "${pattern}" matches "${text}")
  set(${result} ${matches} PARENT_SCOPE)
endfunction()

# An entry that begins with a mark, LONG_ in C or @ in a script, adds the label `long`.
function(register_entry entry name labels)
  if(entry MATCHES "^(LONG_|@)")
    list(APPEND labels long)
  endif()
  register(${name} "${labels}" ${ARGN})
endfunction()

# Each TEST(name) or LONG_TEST(name) of a C file is a test of its own.
function(add_c_suite source group)
  add_test_program("${source}")
  cmake_path(GET source STEM suite)
  find_in_file("${source}" "(LONG_)?TEST\\([a-z_0-9]+\\)" entries)
  foreach(entry ${entries})
    string(REGEX REPLACE ".*\\((.*)\\)" "\\1" test "${entry}")
    register_entry("${entry}" ${suite}.${test} ${group} test_${suite} ${test})
  endforeach()
endfunction()

# So is each test_name of a script, which runs the program as a user does.
function(add_script script labels)
  cmake_path(GET script STEM suite)
  find_in_file("${script}" "(@long_test\n *)?def test_[a-z_0-9]+" entries)
  foreach(entry ${entries})
    string(REGEX REPLACE ".*def test_" "" test "${entry}")
    register_entry("${entry}" ${suite}.${test} "${labels}" "${TEST_PYTHON}" -B "${script}"
      $<TARGET_FILE:dualcell_program> -k "*.test_${test}")
  endforeach()
endfunction()

foreach(group kernels physics interface)
  file(GLOB sources CONFIGURE_DEPENDS ${group}/*.c)
  list(REMOVE_ITEM sources "${here}/kernels/ranks.c" "${here}/interface/mpirun.c")
  foreach(source ${sources})
    add_c_suite("${source}" ${group})
  endforeach()
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS physics/*.py)
foreach(script ${scripts})
  add_script("${script}" "physics;long")
endforeach()
file(GLOB scripts CONFIGURE_DEPENDS interface/*.py)
foreach(script ${scripts})
  add_script("${script}" interface)
endforeach()

register(structure interface "${TEST_PYTHON}" "${here}/structure.py")

if(with_mpi)
  # Shared memory and loopback only. Open MPI leaks, from plug-ins that are gone by the end.
  set(mpirun env ASAN_OPTIONS=detect_leaks=0 "${MPIEXEC_EXECUTABLE}" --allow-run-as-root --oversubscribe --bind-to none
    --mca mpi_yield_when_idle 1 --mca btl self,vader --mca oob_tcp_if_include lo)
  list(JOIN mpirun " " command)
  add_c_suite("${here}/interface/mpirun.c" interface)
  target_compile_definitions(test_mpirun PRIVATE MPIRUN="${command}")
  add_test_program(kernels/ranks.c)
  foreach(count 1 2 3 5)
    register(ranks.${count} kernels ${mpirun} -n ${count} $<TARGET_FILE:test_ranks>)
  endforeach()
  set_property(TEST ranks.1 ranks.3 ranks.5 APPEND PROPERTY LABELS long)
endif()

if(NOT DUALCELL_SANITIZE) # such a library runs only in a program that is built likewise
  register(installation install "${here}/install/installation.sh" "${PROJECT_BINARY_DIR}")
  # In the environment that `dev test` makes.
  register(python interface env "PYTHONPATH=${PROJECT_SOURCE_DIR}/python"
    DUALCELL_LIBRARY=$<TARGET_FILE:dualcell> DUALCELL_PROGRAM=$<TARGET_FILE:dualcell_program>
    "${PROJECT_SOURCE_DIR}/build-python/bin/python" -B -m pytest -q -p no:cacheprovider
    "${PROJECT_SOURCE_DIR}/python/tests")
endif()

if(with_cuda)
  register(cuda.hpc_sdk install "${here}/install/hpc_sdk.sh" "${CMAKE_CUDA_COMPILER}"
    "${PROJECT_SOURCE_DIR}")
  get_directory_property(gpu_degrees DIRECTORY ../kernels DEFINITION gpu_degrees)
  get_directory_property(prism_degrees DIRECTORY ../kernels DEFINITION prism_degrees)
  list(TRANSFORM prism_degrees PREPEND p OUTPUT_VARIABLE prism_parts)
  set(parts passes ${gpu_degrees} ${prism_parts})
  list(REMOVE_DUPLICATES parts)
  foreach(part ${parts})
    register(cuda.no_spills.${part} kernels "${TEST_PYTHON}" -B "${here}/kernels/registers.py" ${part})
    set_property(TEST cuda.no_spills.${part} APPEND PROPERTY ENVIRONMENT "DUALCELL_BUILD=${PROJECT_BINARY_DIR}")
  endforeach()
endif()

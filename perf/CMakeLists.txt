function(add_perf_program name source)
  add_executable(${name} ${source} ${ARGN})
  target_include_directories(${name} PRIVATE ../host ../kernels)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
endfunction()

foreach(set ${instruction_sets})
  foreach(precision double single)
    set(name roofline_${set}_${precision})
    add_perf_program(${name} roofline.c ../host/system.c)
    target_link_libraries(${name} PRIVATE dc_base OpenMP::OpenMP_C m ${CMAKE_DL_LIBS})
    compile_for(${name} ${set} ${precision})
  endforeach()
endforeach()

foreach(name csr mass_entries partitions traffic)
  add_perf_program(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE dc_host)
  add_dependencies(${name} dualcell)
endforeach()

foreach(study spectrum eigenvalue_rates stable_step time_domain mass_entries speed cavities disk)
  register(studies.${study} "physics;long" "${CMAKE_COMMAND}" -E env DUALCELL_SMALL=1
    "DUALCELL_BUILD=${PROJECT_BINARY_DIR}" "DUALCELL_PERF_OUTPUT=${CMAKE_CURRENT_BINARY_DIR}/${study}"
    "${TEST_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/studies.py" ${study})
endforeach()

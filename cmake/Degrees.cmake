# Turns DUALCELL_DEGREES into the tuned kernels: cpu_degrees beside cpu_schemes (1 if levelled), the
# same for gpu, and the header tuned_degrees.h. Every other degree runs on the general kernel.
set(last_cpu_degree 12)
set(last_gpu_degree 8)

string(REGEX MATCHALL "[^;, ]+" words "${DUALCELL_DEGREES}")
set(degrees "")
foreach(word ${words})
  if(word STREQUAL "all")
    foreach(degree RANGE ${last_cpu_degree})
      list(APPEND degrees ${degree})
    endforeach()
  elseif(word STREQUAL "usual") # those that `accuracy` chooses, from 1e-2 to 1e-4
    list(APPEND degrees 3 4 5)
  elseif(word MATCHES "^(1[0-7]|[0-9])$")
    list(APPEND degrees ${word})
  elseif(NOT word STREQUAL "none")
    message(FATAL_ERROR "DUALCELL_DEGREES has '${word}': give degrees from 0 to 17, such as '4,5', "
      "or one of the words all, usual and none")
  endif()
endforeach()
list(REMOVE_DUPLICATES degrees)
list(SORT degrees COMPARE NATURAL)

foreach(kind cpu gpu)
  foreach(degree ${degrees})
    foreach(levelled 0 1)
      if(degree LESS_EQUAL last_${kind}_degree AND degree GREATER_EQUAL levelled) # 0 is always plain
        list(APPEND ${kind}_degrees ${degree})
        list(APPEND ${kind}_schemes ${levelled})
        string(APPEND ${kind}_list " X(${degree}, ${levelled}, name)")
      endif()
    endforeach()
  endforeach()
endforeach()
configure_file("${PROJECT_SOURCE_DIR}/kernels/tuned_degrees.h.in" tuned_degrees.h @ONLY)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
string(REPLACE "-O3" "-O2" CMAKE_C_FLAGS_RELEASE "${CMAKE_C_FLAGS_RELEASE}") # -O3 only makes it larger

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)

# Results have the same bits in any lane, thread and rank only if the compiler fuses nothing.
set(common_flags -ffp-contract=off -fno-math-errno -Wall -Wextra -Wpedantic -Wshadow -Wconversion
  -Wcast-qual -Wundef -Wvla -Wformat=2)
if(DUALCELL_WERROR)
  list(APPEND common_flags -Werror)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${common_flags}>"
  "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>")

if(DUALCELL_SANITIZE)
  set(sanitize -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${sanitize}>")
  add_link_options(${sanitize})
endif()

set(instruction_sets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
endif()
if(DUALCELL_NATIVE) # only the best that this machine has
  set(cpu_flags "")
  if(EXISTS /proc/cpuinfo)
    file(STRINGS /proc/cpuinfo cpu_flags REGEX "^flags" LIMIT_COUNT 1)
  endif()
  if(cpu_flags MATCHES " avx512f")
    set(instruction_sets avx512)
  elseif(cpu_flags MATCHES " avx2" AND cpu_flags MATCHES " fma")
    set(instruction_sets avx2)
  else()
    set(instruction_sets portable)
  endif()
endif()

# For a target that includes kernels/cpu/simd.h.
function(compile_for target set precision)
  set(portable -DDC_VECTOR_BYTES=16)
  set(avx2 -DDC_VECTOR_BYTES=32 -mavx2 -mfma)
  set(avx512 -DDC_VECTOR_BYTES=64 -mavx512f -mfma)
  target_compile_options(${target} PRIVATE ${${set}} $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
  target_compile_definitions(${target} PRIVATE DC_REAL_BYTES=$<IF:$<STREQUAL:${precision},double>,8,4>)
endfunction()

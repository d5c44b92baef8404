// The vector type of one instruction set and precision, and how step/work.h deals work to it.
// The build sets DC_REAL_BYTES, DC_VECTOR_BYTES and the compiler's target.
#ifndef DC_CPU_SIMD_H
#define DC_CPU_SIMD_H

#include "step/sweep_arguments.h"

#include <stddef.h>
#include <stdint.h>

#if DC_VECTOR_BYTES > 16
#include <immintrin.h>
#endif

#if DC_REAL_BYTES == 8
typedef double real;
#define INTRINSIC(name) name##_pd
#else
typedef float real;
#define INTRINSIC(name) name##_ps
#endif

typedef real vec __attribute__((vector_size(DC_VECTOR_BYTES)));

enum { WIDTH = DC_VECTOR_BYTES / DC_REAL_BYTES };

#define STEP static inline INLINED
#define OUT_OF_LINE static __attribute__((noinline))

#if defined(__SANITIZE_ADDRESS__) // instrumented, unrolled kernels take minutes to compile
#define INLINED
#define UNROLL
#define ROLLED
#elif defined(__clang__)
#define INLINED __attribute__((always_inline))
#define UNROLL _Pragma("clang loop unroll(full)")
#define ROLLED _Pragma("clang loop unroll(disable)")
#else
#define INLINED __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 18")
#define ROLLED _Pragma("GCC unroll 1")
#endif

// For loops over the nodes of a line, whose length the general kernel does not know.
#ifdef LINES_VARY
#define UNROLL_LINE
#define LONGEST_LINE(n) ((void)(n), DC_MAX_LINE)
#else
#define UNROLL_LINE UNROLL
#define LONGEST_LINE(n) (n)
#endif

// One thread does all of a batch, so a stage is a loop and needs no barrier.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare
#define FOR_EACH_CELL(cell)                                                                        \
  ROLLED                                                                                           \
  for (int cell = w->turn; cell < w->turn + cells_in_a_turn(w->n); cell++)
#define FOR_LINES(first, end, line)                                                                \
  ROLLED                                                                                           \
  for (int run = (first), length = unrolled_lines(w->n, (end)-run); run < (end); run += length)    \
    UNROLL_LINE                                                                                    \
  for (int line = run; line < run + length; line++)
#define FOR_EACH_LINE(line) FOR_LINES(0, w->n, line)
#define FOR_INNER_AND_LAST_LINES(line, inner)                                                      \
  UNROLL                                                                                           \
  for (int inner = 1; inner >= 0; inner--)                                                         \
  FOR_LINES(inner ? 0 : w->n - 1, w->n - inner, line)
#define FOR_EACH_INNER_LINE(line) FOR_LINES(0, w->n - 1, line)
#define FOR_ALL_CELLS(cell)                                                                        \
  UNROLL                                                                                           \
  for (int cell = 0; cell < 3; cell++)
#define IS_SPARE_LINE true
#define FOR_EACH_SHARE(index, first, end) for (int64_t index = first; index < (end); index++)
#define FOR_EACH_CELL_SHARE FOR_EACH_SHARE
// NOLINTEND(bugprone-macro-parentheses)
#define BARRIER() ((void)0)

// A pass waits for the last line of the one before it, unless other micro-cells come between. But
// three large ones crowd each other out of the first cache.
STEP int cells_in_a_turn(int n) {
  return LONGEST_LINE(n) * DC_VECTOR_BYTES > 288 ? 1 : 3;
}

// Short lines are not worth a loop. Long ones, unrolled, overflow the instruction cache.
STEP int unrolled_lines(int n, int lines) {
  return LONGEST_LINE(n) <= 3 ? lines : 1;
}

STEP node_range own_nodes(int n) {
  return (node_range){0, n};
}

STEP vec splat(real x) {
  return x - (vec){0};
}

STEP vec madd(vec a, vec b, vec c) {
#if DC_VECTOR_BYTES == 64
  return INTRINSIC(_mm512_fmadd)(a, b, c);
#elif DC_VECTOR_BYTES == 32
  return INTRINSIC(_mm256_fmadd)(a, b, c);
#else
  return a * b + c;
#endif
}

STEP vec nmadd(vec a, vec b, vec c) {
#if DC_VECTOR_BYTES == 64
  return INTRINSIC(_mm512_fnmadd)(a, b, c);
#elif DC_VECTOR_BYTES == 32
  return INTRINSIC(_mm256_fnmadd)(a, b, c);
#else
  return c - a * b;
#endif
}

// Each input is read where it is used.
typedef void held_inputs;
#define HELD(member, value) (value)
#define STAGED(staged, value) ((void)w, (value))

STEP void hold_curved_line(const void *w) {
  (void)w;
}
STEP void hold_absorbing_line(const void *w) {
  (void)w;
}

enum { REGISTERS = DC_VECTOR_BYTES == 64 ? 32 : 16 };

// Hides that a table is the same for every line. The compiler would hoist more broadcasts out of
// the loop than there are registers, and read them back from the stack.
STEP const real *reload(const real *table) {
  __asm__ volatile("" : "+r"(table));
  return table;
}

// GCC would load a number again for each use, and loads are what a step is short of.
STEP vec read_once(const vec *place) {
  vec x = *place;
#if DC_VECTOR_BYTES > 16
  __asm__("" : "+v"(x));
#endif
  return x;
}

// But a long line is better read twice than copied to the stack.
STEP void read_again(void) {
  __asm__ volatile("" ::: "memory");
}

#endif

// The vector type of one instruction set and precision, and the rest of what step/work.h asks for.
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

// One thread does all of a batch, so a stage is a loop and needs no barrier.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare
#define FOR_EACH_CELL(cell)                                                                        \
  ROLLED                                                                                           \
  for (int cell = w->turn; cell < w->turn + cells_in_a_turn(w->n); cell++)
#define FOR_LINES_BELOW(end, line)                                                                 \
  ROLLED                                                                                           \
  for (int run = 0; run < (end); run += unrolled_lines(w->n, end))                                 \
    UNROLL                                                                                         \
  for (int line = run; line < run + unrolled_lines(w->n, end); line++)
#define FOR_EACH_LINE(line) FOR_LINES_BELOW(w->n, line)
#define FOR_EACH_INNER_LINE(cell, line)                                                            \
  FOR_LINES_BELOW(w->n - 1, line)                                                                  \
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
  return n * DC_VECTOR_BYTES > 288 ? 1 : 3;
}

// Short lines are not worth a loop. Long ones, unrolled, overflow the instruction cache.
STEP int unrolled_lines(int n, int lines) {
  return n <= 3 ? lines : 1;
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

typedef struct {
  const real *lane[WIDTH];
} scattered;

STEP scattered locate(const real *array, const uint32_t *index) {
  scattered places;
  UNROLL
  for (int k = 0; k < WIDTH; k++)
    places.lane[k] = array + index[k];
  return places;
}

// Scalar loads: hardware gathers are slower on most of the CPUs that have them.
STEP vec gather(scattered places, int offset) {
#define TWO(k) places.lane[k][offset], places.lane[(k) + 1][offset]
#define EIGHT(k) TWO(k), TWO((k) + 2), TWO((k) + 4), TWO((k) + 6)
#if DC_VECTOR_BYTES == 2 * DC_REAL_BYTES
  return (vec){TWO(0)};
#elif DC_VECTOR_BYTES == 4 * DC_REAL_BYTES
  return (vec){TWO(0), TWO(2)};
#elif DC_VECTOR_BYTES == 8 * DC_REAL_BYTES
  return (vec){EIGHT(0)};
#else
  return (vec){EIGHT(0), EIGHT(8)};
#endif
}

// Hides that a pass's factors are the same for every line, unless they fit the registers beside it.
// The compiler would hoist their broadcasts out of the loop, and read them back from the stack.
STEP const real *reload(const real *table, int n) {
  enum { REGISTERS = DC_VECTOR_BYTES == 64 ? 32 : 16 };
  if (n * (n - 1) + 2 * n > REGISTERS) __asm__ volatile("" : "+r"(table));
  return table;
}

// Walks over the next batch's arrays, a few cache lines at a time, while this one is computed.
enum { CACHE_LINE = 64, STREAMS = 2 };
typedef struct {
  const char *next;
  int bytes; // for each call
} stream;
typedef struct {
  stream streams[DC_PARTS][STREAMS];
} cursor;

STEP void fetch_ahead(cursor *ahead, int part) {
  UNROLL
  for (int k = 0; k < STREAMS; k++) {
    stream *s = &ahead->streams[part][k];
    UNROLL
    for (int offset = 0; offset < s->bytes; offset += CACHE_LINE)
      __builtin_prefetch(s->next + offset, 0, 2);
    s->next += s->bytes;
  }
}

#endif

// What step/work.h asks for, for one GPU thread: one lane of one line. The build sets
// DC_REAL_BYTES.
#ifndef DC_CUDA_THREAD_H
#define DC_CUDA_THREAD_H

#include "shape.h"

#include <cuda_runtime.h>
#include <math.h>

#if DC_REAL_BYTES == 8
typedef double real;
#else
typedef float real;
#endif
typedef real vec;

enum { WIDTH = 1 };

#define STEP static __device__ __forceinline__
#define OUT_OF_LINE static __device__ __attribute__((noinline))

#ifdef __CUDACC__
#define UNROLL _Pragma("unroll")
#define ROLLED _Pragma("unroll 1")
#else
#define UNROLL
#define ROLLED
#endif

#define UNROLL_LINE UNROLL

// A thread has one line, so these loops run once or not at all.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare
#define FOR_EACH_CELL(cell) for (int cell = (int)threadIdx.z, once = 1; once; once = 0)
#define FOR_EACH_LINE(line) for (int line = (int)threadIdx.y, again = 1; again; again = 0)
#define FOR_INNER_AND_LAST_LINES(line, inner)                                                      \
  for (int line = (int)threadIdx.y, inner = line < w->n - 1, again = 1; again; again = 0)
#define FOR_EACH_INNER_LINE(line)                                                                  \
  FOR_EACH_LINE (line)                                                                             \
    if (line < w->n - 1)
#define FOR_ALL_CELLS FOR_EACH_CELL
#define IS_SPARE_LINE (threadIdx.z == 0 && (int)threadIdx.y == w->n - 1)
#define SHARE_AMONG(lines, line, index, first, end)                                                \
  ROLLED                                                                                           \
  for (int64_t index = (first) + (line)*w->lanes + w->lane; index < (end);                         \
       index += (lines)*w->lanes)
#define FOR_EACH_SHARE(index, first, end) SHARE_AMONG(3 * w->n, own_line(w->n), index, first, end)
#define FOR_EACH_CELL_SHARE(index, first, end)                                                     \
  SHARE_AMONG(w->n, (int)threadIdx.y, index, first, end)
// NOLINTEND(bugprone-macro-parentheses)
#define BARRIER() __syncthreads()

STEP int cells_in_a_turn(int) {
  return 3;
}

// Among the 3n lines of a triangle.
STEP int own_line(int n) {
  return (int)threadIdx.z * n + (int)threadIdx.y;
}

STEP node_range own_nodes(int) {
  node_range nodes = {(int)threadIdx.y, (int)threadIdx.y + 1};
  return nodes;
}

STEP vec splat(real x) {
  return x;
}
STEP vec madd(vec a, vec b, vec c) {
  return fma(a, b, c);
}
STEP vec nmadd(vec a, vec b, vec c) {
  return fma(-a, b, c);
}

typedef const real *scattered;
STEP scattered locate(const real *array, const uint32_t *index) {
  return array + *index;
}
STEP vec gather(scattered place, int offset) {
  return place[offset];
}

enum { RUN = 1 };
STEP void gather_run(scattered place, int offset, int, vec *run) {
  *run = place[offset];
}
STEP void scatter_run(real *first, int, int, const vec *run) {
  *first = *run;
}

enum { REGISTERS = 255 };
STEP const real *reload(const real *table) {
  return table;
}
STEP vec read_once(const vec *place) {
  return *place;
}
STEP void read_again(void) {}

// Other blocks on the multiprocessor hide the wait for memory.
typedef void cursor;
STEP void fetch_ahead(cursor *, int) {}
STEP void fetch_neighbours(cursor *, int) {}

#endif

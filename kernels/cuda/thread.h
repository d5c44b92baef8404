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

extern __shared__ double shared_memory[];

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

// A thread's lane, line and micro-cell. Code with many branches reads them anew at each use,
// or the compiler would keep every address that it once made from them, and run out of registers.
STEP dim3 read_place(void) {
  dim3 place = threadIdx;
#ifdef __CUDACC__
  asm volatile("mov.u32 %0, %%tid.x; mov.u32 %1, %%tid.y; mov.u32 %2, %%tid.z;"
               : "=r"(place.x), "=r"(place.y), "=r"(place.z));
#endif
  return place;
}
#define CELL ((int)(w->held->holds ? threadIdx.z : read_place().z))
#define LINE ((int)(w->held->holds ? threadIdx.y : read_place().y))
#define OWN_LINE (CELL * w->n + LINE) // among the triangle's 3n

// A thread has one line, so these loops run once or not at all.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare
#define FOR_EACH_CELL(cell) for (int cell = CELL, once = 1; once; once = 0)
#define FOR_EACH_LINE(line) for (int line = LINE, again = 1; again; again = 0)
#define FOR_INNER_AND_LAST_LINES(line, inner)                                                      \
  for (int line = LINE, inner = line < w->n - 1, again = 1; again; again = 0)
#define FOR_EACH_INNER_LINE(line)                                                                  \
  FOR_EACH_LINE (line)                                                                             \
    if (line < w->n - 1)
#define FOR_ALL_CELLS FOR_EACH_CELL
#define IS_SPARE_LINE (CELL == 0 && LINE == w->n - 1)
#define SHARE_AMONG(lines, line, index, first, end)                                                \
  ROLLED                                                                                           \
  for (int64_t index = (first) + (line)*w->lanes + w->lane; index < (end);                         \
       index += (lines)*w->lanes)
#define FOR_EACH_SHARE(index, first, end) SHARE_AMONG(3 * w->n, OWN_LINE, index, first, end)
#define FOR_EACH_CELL_SHARE(index, first, end) SHARE_AMONG(w->n, LINE, index, first, end)
// NOLINTEND(bugprone-macro-parentheses)
#define BARRIER() __syncthreads()

STEP int cells_in_a_turn(int) {
  return 3;
}

#define own_nodes(n) (node_range{LINE, LINE + 1})

STEP vec splat(real x) {
  return x;
}
STEP vec madd(vec a, vec b, vec c) {
  return fma(a, b, c);
}
STEP vec nmadd(vec a, vec b, vec c) {
  return fma(-a, b, c);
}

// The even lane does both, in shared memory.
STEP void turn_twins(vec *x, vec cosine, vec sine) {
  if (threadIdx.x % 2) return;
  vec own = x[0], twin = x[1];
  x[0] = madd(cosine, own, sine * twin);
  x[1] = madd(cosine, twin, -sine * own);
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

// The inputs that held.h has read early for a thread.
typedef struct {
  bool holds;                           // if not, each input is read as it is used
  vec across[2], share[2], coupling[2]; // of its node on each half-edge, by component
  vec scalar_metric;                    // of a straight triangle
  vec mass_scaling, weight, before; // with levels; `before` is for its node in the centroid's mode
  // At its nodes, a curved scalar's metric or an absorber's q. For the vector's update in a
  // straight triangle, the micro-cell's metric.
  vec own[DC_SPECIALISED_LINE];
  vec line[DC_SPECIALISED_LINE][3]; // on its line: a curved vector's metric, or an absorber's φ
  vec edges[4];                     // of an absorbing micro-cell
  vec *absorber, *corner_mass;      // of an absorbing triangle, in shared memory
} held_inputs;
#define STAGED(staged, value) (w->held->holds ? (staged) : (value))
#define HELD(member, value) STAGED(w->held->member, value)

// Other blocks on the multiprocessor hide the wait for memory.
typedef void cursor;
STEP void fetch_ahead(cursor *, int) {}
STEP void fetch_neighbours(cursor *, int) {}
STEP void fetch_states(cursor *, int, int) {}

#endif

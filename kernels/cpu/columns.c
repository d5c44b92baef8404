// The kernel for prisms. The build compiles this file once for each instruction set, precision and
// tuned degree, which it gives as DC_DEGREE, and once without that for any degree. It names the
// result DC_KERNEL.
#include "kernel.h"

#ifndef DC_DEGREE
#define LINES_VARY
#endif
#include "gather.h"

// The general kernel leaves inlining and unrolling to the compiler, which is then far quicker.
#ifndef DC_DEGREE
#undef STEP
#undef UNROLL
#define STEP static inline
#define UNROLL
#endif

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare
#define FOR_PLANES(k, count)                                                                       \
  ROLLED                                                                                           \
  for (int k = 0, k##_end = (count); k < k##_end; k++)
#define FOR_CELLS(cell) FOR_PLANES(cell, 3)
#define FOR_TAPS FOR_EACH_SHARE
// NOLINTEND(bugprone-macro-parentheses)

STEP void fetch_rows(const vec *first, int count) {
  UNROLL_LINE
  for (int offset = 0; offset < count * DC_VECTOR_BYTES; offset += 64)
    __builtin_prefetch((const char *)first + offset, 0, 2);
}

STEP void fetch_scattered(scattered places, int64_t offset) {
  UNROLL
  for (int lane = 0; lane < WIDTH; lane++)
    __builtin_prefetch(places.lane[lane] + offset, 0, 2);
}

#include "prisms/column.h"

STEP void sweep_with(bool acoustic, const dc_sweep *sweep, int32_t batch) {
#ifdef DC_DEGREE
  int n = DC_DEGREE + 1;
#else
  int n = sweep->op.n;
  if (n < 2 || n > DC_MAX_PRISM_LINE) __builtin_unreachable();
#endif
  column_work work = {.shape = {.n = n, .acoustic = acoustic},
                      .lanes = WIDTH,
                      .spare = sweep->operand,
                      .work = (vec *)sweep->operand + dc_force_rows(sweep->op.columns.shape)};
  begin_columns(&work, sweep, batch);
  sweep_columns(&work);
}

OUT_OF_LINE void sweep_light(const dc_sweep *sweep, int32_t batch) {
  sweep_with(false, sweep, batch);
}
OUT_OF_LINE void sweep_sound(const dc_sweep *sweep, int32_t batch) {
  sweep_with(true, sweep, batch);
}

dc_cpu_sweep DC_KERNEL;
void DC_KERNEL(const dc_sweep *sweep, int32_t batch, dc_next_task next) {
  (void)next;
  (sweep->op.columns.shape.acoustic ? sweep_sound : sweep_light)(sweep, batch);
}

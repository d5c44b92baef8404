// Instantiates the step for each degree. The build compiles this file once for each instruction set
// and precision, and names the result DC_KERNELS.
#include "kernel.h"

#include "simd.h"
#include "step/fan.h"
#include "step/sweep.h"

STEP void sweep_with(int n, bool general, vec *work, const dc_sweep *sweep, int32_t batch,
                     int32_t next) {
  int calls = 4 * 3 * n; // of fetch_ahead: four passes over the lines of three micro-cells
  int vector_bytes = dc_vector_size(n) * DC_VECTOR_BYTES,
      scalar_bytes = dc_scalar_size(n) * DC_VECTOR_BYTES;
  cursor ahead = {{(const char *)sweep->vector + (int64_t)next * vector_bytes,
                   (const char *)sweep->scalar + (int64_t)next * scalar_bytes},
                  {vector_bytes / calls, (scalar_bytes + calls - 1) / calls}};
  batch_work w = {.n = n,
                  .general = general,
                  .lanes = WIDTH,
                  .pitch = n,
                  .vector_pitch = n,
                  .curl = sweep->op.tables,
                  .work = work,
                  .ahead = &ahead};
  begin_batch(&w, sweep, batch);
  sweep_batch(&w);
}

#define SPECIALISE(n)                                                                              \
  static void sweep_##n(const dc_sweep *sweep, int32_t batch, int32_t next) {                      \
    vec work[6 * (n) * (n)];                                                                       \
    sweep_with(n, false, work, sweep, batch, next);                                                \
  }
SPECIALISE(1)
SPECIALISE(2)
SPECIALISE(3)
SPECIALISE(4)
SPECIALISE(5)
SPECIALISE(6)
SPECIALISE(7)
SPECIALISE(8)
SPECIALISE(9)

static void sweep_general(const dc_sweep *sweep, int32_t batch, int32_t next) {
  vec work[6 * DC_MAX_CELL];
  if (sweep->op.n <= DC_SPECIALISED_LINE || sweep->op.n > DC_MAX_LINE) __builtin_unreachable();
  sweep_with(sweep->op.n, true, work, sweep, batch, next);
}

static void fans(const dc_sweep *sweep, int32_t batch) {
  batch_work w = {.lanes = WIDTH, .sweep = sweep};
  solve_fans(&w, batch);
}

const dc_cpu_kernels DC_KERNELS = {{sweep_general, sweep_1, sweep_2, sweep_3, sweep_4, sweep_5,
                                    sweep_6, sweep_7, sweep_8, sweep_9},
                                   fans};

// Instantiates the step for each degree. The build compiles this file once for each instruction set
// and precision, and names the result DC_KERNELS.
#include "kernel.h"

#include "gather.h"
#include "prefetch.h"
#include "step/fan.h"
#include "step/sweep.h"

// Most sweeps of most batches are whole steps of plain triangles.
STEP bool is_ordinary(const dc_sweep *sweep, int32_t index) {
  dc_batch batch = sweep->op.batches[index];
  return sweep->stages == DC_STEP && batch.kind == DC_PLAIN && !batch.sparse && !batch.shares_vary;
}

typedef enum { ORDINARY, SPECIALISED, GENERAL } instance;

STEP void sweep_with(int n, instance form, vec *work, const dc_sweep *sweep, int32_t batch,
                     int32_t next) {
  fetch_links(n, sweep, next);
  cursor ahead = plan_fetches(n, sweep, next);
  if (form != ORDINARY) plan_extra_fetches(&ahead);
  batch_work w = {.n = n,
                  .general = form == GENERAL,
                  .lanes = WIDTH,
                  .pitch = n,
                  .vector_pitch = n,
                  .scalar_pitch = n - 1,
                  .curl = sweep->op.tables,
                  .work = work,
                  .ahead = &ahead};
  begin_batch(&w, sweep, batch);
  if (form == ORDINARY) { // as constants, these remove the other cases
    w.stages = DC_STEP;
    w.batch.kind = DC_PLAIN;
    w.batch.sparse = w.batch.shares_vary = false;
  }
  sweep_batch(&w);
}

#define SPECIALISE(n)                                                                              \
  OUT_OF_LINE void step_##n(const dc_sweep *sweep, int32_t batch, int32_t next) {                  \
    vec work[6 * (n) * (n)];                                                                       \
    sweep_with(n, ORDINARY, work, sweep, batch, next);                                             \
  }                                                                                                \
  OUT_OF_LINE void stages_##n(const dc_sweep *sweep, int32_t batch, int32_t next) {                \
    vec work[6 * (n) * (n)];                                                                       \
    sweep_with(n, SPECIALISED, work, sweep, batch, next);                                          \
  }                                                                                                \
  static void sweep_##n(const dc_sweep *sweep, int32_t batch, int32_t next) {                      \
    (is_ordinary(sweep, batch) ? step_##n : stages_##n)(sweep, batch, next);                       \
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
  sweep_with(sweep->op.n, GENERAL, work, sweep, batch, next);
}

static void fans(const dc_sweep *sweep, int32_t batch) {
  batch_work w = {.lanes = WIDTH, .sweep = sweep};
  solve_fans(&w, batch);
}

const dc_cpu_kernels DC_KERNELS = {{sweep_general, sweep_1, sweep_2, sweep_3, sweep_4, sweep_5,
                                    sweep_6, sweep_7, sweep_8, sweep_9},
                                   fans};

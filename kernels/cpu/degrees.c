// Instantiates the step for each degree. The build compiles this file once for each instruction
// set, precision and scheme. It sets LEVELLED to 0 or 1, gives the degrees that it wants as the
// bits of DC_DEGREES, and names the result DC_KERNELS.
#include "kernel.h"

#include "instance.h"
#include "step/fan.h"

// Instances that nothing here can reach are never compiled. Degree 0 is always plain.
#define IS_WANTED(n) ((DC_DEGREES >> ((n)-1) & 1) && (n) > LEVELLED)

STEP instance instance_for(const dc_sweep *sweep, int32_t index) {
  const dc_batch *batch = &sweep->op.batches[index];
  if (batch->geometry != DC_STRAIGHT || batch->shares_vary || DC_VECTOR_BYTES == 16)
    return SPECIALISED;
  if (LEVELLED && sweep->level > 0)
    return batch->response && dc_batch_kind(&sweep->op, index)->twisted ? SPECIALISED : EXTRA_SWEEP;
  if (sweep->stages != DC_STEP || batch->medium != DC_UNSTRETCHED || batch->loaded)
    return SPECIALISED;
  if (!batch->response) return WHOLE_STEP;
  return dc_is_even(dc_batch_kind(&sweep->op, index)) && !batch->tapped ? EVEN_STEP : SPECIALISED;
}

#define INSTANCE(name, n, form)                                                                    \
  OUT_OF_LINE void name(const dc_sweep *sweep, int32_t batch, dc_next_task next) {                 \
    vec work[WORK_SIZE(n)];                                                                        \
    sweep_with(n, form, work, sweep, batch, next);                                                 \
  }
#define SPECIALISE(n)                                                                              \
  INSTANCE(step_##n, n, WHOLE_STEP)                                                                \
  INSTANCE(extra_##n, n, EXTRA_SWEEP)                                                              \
  INSTANCE(even_##n, n, EVEN_STEP)                                                                 \
  INSTANCE(stages_##n, n, SPECIALISED)                                                             \
  static inline void sweep_##n(const dc_sweep *sweep, int32_t batch, dc_next_task next) {          \
    instance form = instance_for(sweep, batch);                                                    \
    (form == WHOLE_STEP           ? step_##n                                                       \
     : form == EXTRA_SWEEP        ? extra_##n                                                      \
     : (n) <= DC_SPECIALISED_LINE ? (form == EVEN_STEP ? even_##n : stages_##n)                    \
                                  : DC_GENERAL)(sweep, batch, next);                               \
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
SPECIALISE(10)
SPECIALISE(11)
SPECIALISE(12)
SPECIALISE(13)

static void fans(const dc_sweep *sweep, int32_t batch) {
  batch_work w = {.n = sweep->op.n, .lanes = WIDTH, .sweep = sweep};
  solve_fans(&w, batch);
  if (!LEVELLED) return;
  const int32_t *first = sweep->op.fans.first_rim + batch;
  for (int64_t index = first[0]; index < first[1]; index++)
    update_rim(&w, index, (node_range){1, w.n});
}

#define OWN(n) (IS_WANTED(n) ? sweep_##n : NULL)
#define SHARED(n) (IS_WANTED(n) ? DC_GENERAL : NULL)
const dc_cpu_kernels DC_KERNELS = {{OWN(1), OWN(2), OWN(3), OWN(4), OWN(5), OWN(6), OWN(7), OWN(8),
                                    OWN(9), OWN(10), OWN(11), OWN(12), OWN(13), SHARED(14),
                                    SHARED(15), SHARED(16), SHARED(17), SHARED(18)},
                                   fans};

// The tuned kernel of one degree. The build compiles this file once for each tuned degree,
// instruction set, precision and scheme. It sets DC_DEGREE, sets LEVELLED to 0 or 1, and names the
// result DC_KERNEL.
#include "kernel.h"

#include "instance.h"

enum { N = DC_DEGREE + 1 };

STEP instance instance_for(const dc_sweep *sweep, int32_t index) {
  const dc_batch *batch = &sweep->op.batches[index];
  if (batch->geometry != DC_STRAIGHT || batch->shares_vary || DC_VECTOR_BYTES == 16)
    return SPECIALISED;
  if (LEVELLED && sweep->level > 0)
    return batch->response && dc_acts_in_extra_sweeps(dc_batch_kind(&sweep->op, index))
               ? SPECIALISED
               : EXTRA_SWEEP;
  if (sweep->stages != DC_STEP || batch->zone != DC_UNSTRETCHED || batch->loaded)
    return SPECIALISED;
  if (!batch->response) return WHOLE_STEP;
  return dc_is_even(dc_batch_kind(&sweep->op, index)) && !batch->tapped ? EVEN_STEP : SPECIALISED;
}

// An instance that nothing can reach is never compiled.
#define INSTANCE(name, form)                                                                       \
  OUT_OF_LINE void name(const dc_sweep *sweep, int32_t batch, dc_next_task next) {                 \
    vec work[WORK_SIZE(N)];                                                                        \
    sweep_with(N, form, work, sweep, batch, next);                                                 \
  }
INSTANCE(whole_step, WHOLE_STEP)
INSTANCE(extra_sweep, EXTRA_SWEEP)
INSTANCE(even_step, EVEN_STEP)
INSTANCE(any_stages, SPECIALISED)

dc_cpu_sweep DC_KERNEL;
void DC_KERNEL(const dc_sweep *sweep, int32_t batch, dc_next_task next) {
  instance form = instance_for(sweep, batch);
  if (form == WHOLE_STEP)
    whole_step(sweep, batch, next);
  else if (form == EXTRA_SWEEP)
    extra_sweep(sweep, batch, next);
  else if (DC_DEGREE >= DC_SPECIALISED_LINE)
    DC_GENERAL(sweep, batch, next);
  else if (form == EVEN_STEP)
    even_step(sweep, batch, next);
  else
    any_stages(sweep, batch, next);
}

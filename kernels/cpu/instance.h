// One instance of the step for a CPU.
#ifndef DC_INSTANCE_H
#define DC_INSTANCE_H

#include "gather.h"
#include "kernel.h"
#include "prefetch.h"
#include "step/sweep.h"

// Most sweeps of most batches are whole steps, or extra sweeps, of straight triangles with nothing
// else to do. Each of the two has an instance of the kernel to itself, and so has a whole step in
// an even medium.
typedef enum { WHOLE_STEP, EXTRA_SWEEP, EVEN_STEP, SPECIALISED, GENERAL } instance;

// Room for the work array, the operand and a spare scalar.
#define WORK_SIZE(n) (12 * (n) * (n))

STEP void sweep_with(int n, instance form, vec *work, const dc_sweep *sweep, int32_t batch,
                     dc_next_task next) {
  fetch_links(n, next.sweep, next.batch);
  cursor ahead = plan_fetches(n, next.sweep, next.batch);
  batch_work whole = {.n = n,
                      .general = form == GENERAL,
                      .lanes = WIDTH,
                      .pitch = n,
                      .vector_pitch = n,
                      .scalar_pitch = n - 1,
                      .operand_pitch = n - 1,
                      .curl = sweep->op.tables,
                      .work = work,
                      .spare = work + 9 * n * n,
                      .ahead = &ahead},
             *w = &whole;
  begin_batch(w, sweep, batch, sweep->op.batches[batch]);
  if (LEVELLED) plan_levelled_fetches(&ahead, form != EXTRA_SWEEP);
  w->even = form == EVEN_STEP;
  if (form >= SPECIALISED) plan_extra_fetches(&ahead);
  if (form >= EVEN_STEP) {
    fetch_corner_masses(&ahead);
    begin_response(w);
  }
  if (w->response && (sweep->level == 0 || swirls(w))) plan_response_fetches(&ahead);
  if (swirls(w)) plan_swirl_fetches(&ahead);
  if (w->even) plan_held_fetches(&ahead);
  w->operand = LEVELLED ? work + dc_vector_size(n) : w->scalar;
  if (!LEVELLED) w->stages &= DC_SAVE - 1;
  if (form < SPECIALISED) { // as constants, these remove the other cases
    w->stages = form == EXTRA_SWEEP ? DC_EXTRA_SWEEP : DC_STEP;
    w->batch.geometry = DC_STRAIGHT;
    w->batch.zone = DC_UNSTRETCHED;
    w->batch.loaded = w->batch.shares_vary = false;
    w->scalar_is_operand = form != EXTRA_SWEEP;
  }
  sweep_batch(w);
}

#endif

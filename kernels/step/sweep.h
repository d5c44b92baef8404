// The fused step: all that happens to one batch in one sweep.
#ifndef DC_STEP_SWEEP_H
#define DC_STEP_SWEEP_H

#include "curl.h"
#include "revolve.h"
#include "scalar.h"
#include "sparse.h"
#include "surfaces.h"
#include "traces.h"
#include "vector.h"

// The stages of the scalar in this sweep of this batch. Only deeper levels need a saved kick.
STEP unsigned scalar_stages(const batch_work *w) {
  unsigned stages = w->stages & (DC_CLOSE | DC_OPEN | DC_CORRECT);
  if (w->batch.tapped) stages |= w->stages & DC_RECORD;
  if (LEVELLED &&
      ((stages & DC_OPEN) || ((stages & DC_CORRECT) && w->batch.level > w->sweep->level)))
    stages |= DC_SAVE;
  return stages;
}

STEP void add_scalar_loads(batch_work *w, dc_load_part part) {
  FOR_EACH_TURN ()
    FOR_EACH_CELL (cell)
      add_loads(w, DC_SCALAR, part, cell);
  if (is_constrained(w) && is_loaded(w)) constrain_force(w);
  if (is_stretched(w)) at_each_node(w, part == DC_LOAD_FALL ? ADD_STRETCH_FALL : ADD_STRETCH_REST);
}

// Takes the update apart where a source acts, since a kick is saved with only its load's fall. A
// pause adds the parts in the same order, and so keeps the bits.
STEP void update_scalar_in_parts(batch_work *w, unsigned stages) {
  if (LEVELLED) add_scalar_loads(w, DC_LOAD_FALL);
  if ((stages & DC_SAVE) && (is_loaded(w) || is_stretched(w))) {
    update_scalar(w, SAVED_KICK, 0);
    stages &= ~(unsigned)DC_SAVE;
  }
  add_scalar_loads(w, DC_LOAD_REST);
  update_scalar(w, ANY_STEP, stages);
}

// Nearly every sweep of nearly every batch is one of the cases before the last.
STEP void advance_scalar(batch_work *w) {
  unsigned stages = scalar_stages(w), save = LEVELLED ? DC_SAVE : 0, whole = PLAIN_STEP | save;
  bool curved = w->batch.geometry == DC_CURVED, absorbing = w->batch.zone == DC_ABSORBING;
  bool lossy = is_lossy(w, DC_SCALAR), straight = !w->batch.loaded && !curved && !absorbing,
       usual =
           !w->batch.loaded && !lossy && !(w->response && curved && absorbing) && !is_stretched(w);
  if (LEVELLED && (stages & DC_CORRECT) && curved)
    update_scalar(w, CURVED_CORRECTION, stages & DC_SAVE);
  else if (LEVELLED && (stages & DC_CORRECT))
    update_scalar(w, PLAIN_CORRECTION, stages & DC_SAVE);
  else if ((stages & ~(unsigned)DC_RECORD) == whole && straight && !lossy)
    update_scalar(w, PLAIN_STEP, save | (stages & DC_RECORD));
  else if (w->even)
    update_scalar(w, LOSSY_STEP, save);
  else if (stages == whole && usual && curved)
    update_scalar(w, CURVED_STEP, save);
  else if (stages == whole && usual)
    update_scalar(w, ABSORBING_STEP, save);
  else if (stages)
    update_scalar_in_parts(w, stages & (whole | DC_RECORD));
  if (stages & DC_RECORD) {
    ROLLED
    for (int field = 0; field < 2; field++)
      read_taps(w, (dc_field)field);
    BARRIER();
  }
}

STEP void advance_vector(const batch_work *w) {
  apply_transposed_curl(w);
  FOR_EACH_CELL (cell) {
    add_loads(w, DC_VECTOR, DC_LOAD_REST, cell);
    filter_vector_force(w, cell);
    leave_vertex(w, cell);
    if (drift_in_medium(w, cell)) continue;
    if (!(w->stages & DC_CORRECT)) respond_vector(w, cell);
    if (w->batch.geometry == DC_CURVED)
      update_vector(w, DC_CURVED, cell);
    else
      update_vector(w, DC_STRAIGHT, cell);
  }
}

// Only the scalar ties a triangle's micro-cells together. Before and after it, they may take turns.
STEP void sweep_batch(batch_work *w) {
  const unsigned curling = DC_CLOSE | DC_RECORD | DC_OPEN | DC_CORRECT;
  if (is_lossy(w, DC_SCALAR) && (w->stages & DC_CLOSE)) respond_scalar(w);
  FOR_EACH_TURN () {
    FOR_EACH_CELL (cell) {
      if (w->stages & DC_PROJECT) project_vector(w, cell);
      if (w->stages & DC_PROJECT) reveal_jumps(w, cell);
    }
    if (w->stages & curling) apply_curl(w);
  }
  if (w->stages & curling) complete_force(w);
  advance_scalar(w);
  if (is_constrained(w) && (w->stages & DC_OPEN)) constrain_scalar(w);
  if (w->scalar_is_operand) w->operand = w->scalar;
  if (swirls(w)) advance_swirl(w);
  FOR_EACH_TURN () {
    if (cells_in_a_turn(w->n) == 1) // all in the last one's place, which is in the nearest cache
      w->work = &AT(w->work, (w->turn ? -1 : 2) * w->n * w->pitch);
    FOR_EACH_CELL (cell)
      if (w->stages & DC_CLEAR) clear_vector(w, cell);
    if (w->stages & DC_DRIFT) advance_vector(w);
    FOR_EACH_CELL (cell) {
      if (w->stages & DC_LIFT) lift_vector(w, cell);
      if (w->stages & DC_PUBLISH) cross_surfaces(w, cell);
      if (w->stages & DC_PUBLISH) write_traces(w, cell);
    }
  }
}

#endif

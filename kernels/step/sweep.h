// The fused step: all that happens to one batch in one sweep.
#ifndef DC_STEP_SWEEP_H
#define DC_STEP_SWEEP_H

#include "curl.h"
#include "scalar.h"
#include "sparse.h"
#include "traces.h"
#include "vector.h"

// Takes the scalar through CLOSE, RECORD and OPEN. Nearly every batch of nearly every sweep goes
// through one of the first three cases, whose loops have no branches.
STEP void advance_scalar(const batch_work *w) {
  unsigned stages = w->stages;
  dc_kind kind = (dc_kind)w->batch.kind;
  bool fused = stages == DC_STEP && !w->batch.sparse;
  if (fused && kind == DC_PLAIN) {
    update_scalar(w, DC_PLAIN, DC_STEP);
  } else if (fused && kind == DC_CURVED) {
    update_scalar(w, DC_CURVED, DC_STEP);
  } else if (fused) {
    update_scalar(w, DC_ABSORBING, DC_STEP);
  } else {
    ROLLED
    for (int half = 0; half < 2; half++) {
      unsigned part = stages & (half ? DC_OPEN : DC_CLOSE);
      if (part) update_scalar(w, kind, part);
      if (half == 0 && (stages & DC_RECORD) && w->batch.sparse) {
        read_taps(w, DC_SCALAR);
        read_taps(w, DC_VECTOR);
        BARRIER();
      }
    }
  }
}

STEP void advance_vector(const batch_work *w) {
  apply_transposed_curl(w);
  FOR_EACH_CELL (cell) {
    add_loads(w, DC_VECTOR, cell);
    if (w->batch.kind == DC_CURVED)
      update_vector(w, true, cell);
    else
      update_vector(w, false, cell);
  }
}

// Only the scalar ties a triangle's micro-cells together. Before and after it, they may take turns.
STEP void sweep_batch(batch_work *w) {
  FOR_EACH_TURN () {
    FOR_EACH_CELL (cell)
      if (w->stages & DC_PROJECT) project_vector(w, cell);
    if (!(w->stages & (DC_CLOSE | DC_OPEN))) continue;
    apply_curl(w);
    FOR_EACH_CELL (cell)
      add_loads(w, DC_SCALAR, cell);
  }
  advance_scalar(w);
  FOR_EACH_TURN () {
    if (cells_in_a_turn(w->n) == 1) // all in the last one's place, which is in the nearest cache
      w->work = &AT(w->work, (w->turn ? -1 : 2) * w->n * w->pitch);
    FOR_EACH_CELL (cell)
      if (w->stages & DC_CLEAR) clear_vector(w, cell);
    if (w->stages & DC_DRIFT) advance_vector(w);
    FOR_EACH_CELL (cell) {
      if (w->stages & DC_LIFT) lift_vector(w, cell);
      if (w->stages & DC_PUBLISH) write_traces(w, cell);
    }
  }
}

#endif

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
STEP void advance_scalar(const batch_work *w, unsigned stages) {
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

STEP void advance_vector(const batch_work *w, int cell) {
  apply_transposed_curl(w, cell);
  add_loads(w, DC_VECTOR, cell);
  if (w->batch.kind == DC_PLAIN)
    update_vector(w, DC_PLAIN, cell);
  else if (w->batch.kind == DC_CURVED)
    update_vector(w, DC_CURVED, cell);
  else
    update_vector(w, DC_ABSORBING, cell);
}

// Only the scalar ties a triangle's micro-cells together. Before and after it, each is done whole,
// while it is in the nearest cache.
STEP void sweep_batch(batch_work *w) {
  unsigned stages = w->sweep->stages;
  FOR_EACH_CELL (cell) {
    if (stages & DC_PROJECT) project_vector(w, cell);
    if (!(stages & (DC_CLOSE | DC_OPEN))) continue;
    apply_curl(w, cell);
    add_loads(w, DC_SCALAR, cell);
  }
  advance_scalar(w, stages);
  FOR_EACH_CELL (cell) {
    if (CELLS_TAKE_TURNS)
      w->work = &AT(w->work, (cell ? -1 : 2) * w->n * w->pitch); // all in the last one's place
    if (stages & DC_CLEAR) clear_vector(w, cell);
    if (stages & DC_DRIFT) advance_vector(w, cell);
    if (stages & DC_LIFT) lift_vector(w, cell);
    if (stages & DC_PUBLISH) write_traces(w, cell);
  }
}

#endif

// Sources, probes and spectra: the few numbers of a batch that meet the outside in each step.
#ifndef DC_STEP_SPARSE_H
#define DC_STEP_SPARSE_H

#include "work.h"

// An element of a batch's array with lines of this length, in a copy whose lines are `pitch` apart.
STEP int repitch(const batch_work *w, int element, int length, int pitch) {
  return length ? element + element / (length * w->lanes) * (pitch - length) * w->lanes : element;
}

STEP void add_loads(const batch_work *w, dc_field field, int cell) {
  const dc_rows *loads = &w->sweep->op.loads[field];
  if (!w->batch.sparse || !w->sweep->signals) return;
  real *work = (real *)w->work - w->lane;
  FOR_EACH_CELL_SHARE (row, loads->first_row[w->index], loads->first_row[w->index + 1]) {
    int target = loads->target[row], line = target / w->lanes / w->n;
    if (line / w->n % 3 != cell) continue;
    double sum = 0;
    ROLLED
    for (int64_t k = loads->first_entry[row]; k < loads->first_entry[row + 1]; k++)
      sum +=
          loads->weight[k] * w->sweep->signals[w->step * w->sweep->signal_count + loads->column[k]];
    real scale = table(w, field == DC_SCALAR ? DC_TABLE_SCALAR_LOAD : DC_TABLE_VECTOR_LOAD,
                       line % w->n, target / w->lanes % w->n);
    work[repitch(w, target, w->n, w->pitch)] += (real)sum * (line < 3 * w->n ? scale : -scale);
  }
  BARRIER();
}

STEP void read_taps(const batch_work *w, dc_field field) {
  const dc_rows *taps = &w->sweep->op.taps[field];
  const real *values = (const real *)(field == DC_SCALAR ? w->scalar : w->vector) - w->lane;
  int length = w->n - (field == DC_SCALAR),
      pitch = field == DC_SCALAR ? w->scalar_pitch : w->vector_pitch;
  FOR_EACH_SHARE (row, taps->first_row[w->index], taps->first_row[w->index + 1]) {
    double sum = 0;
    ROLLED
    for (int64_t k = taps->first_entry[row]; k < taps->first_entry[row + 1]; k++)
      sum += taps->weight[k] * (double)values[repitch(w, taps->column[k], length, pitch)];
    w->sweep->samples[w->step * w->sweep->tap_count + taps->target[row]] = sum;
  }
}

#endif

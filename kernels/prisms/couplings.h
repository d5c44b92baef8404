// The loads and the taps of a batch of columns. Their elements count from its first in the field.
#ifndef DC_PRISMS_COUPLINGS_H
#define DC_PRISMS_COUPLINGS_H

#include "work.h"

// The first of the batch's loads on this row of a field, or on a later one.
STEP int64_t first_load(const column_work *w, dc_field field, int row) {
  const dc_rows *loads = &w->sweep->op.loads[field];
  int64_t low = loads->first_row[w->index], high = loads->first_row[w->index + 1];
  while (low < high) {
    int64_t middle = (low + high) / 2;
    if (loads->target[middle] < row * w->lanes)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

STEP bool plane_is_loaded(const column_work *w, dc_field field, int plane) {
  return w->batch.loaded && w->sweep->signals && is_first_sweep(w) &&
         first_load(w, field, dc_plane_row(w->shape, field, plane)) <
             first_load(w, field, dc_plane_row(w->shape, field, plane + 1));
}

STEP void add_loads_to(const column_work *w, patch p, dc_load_part part, vec *force) {
  const dc_rows *loads = &w->sweep->op.loads[p.field];
  const double *signals = w->sweep->signals + (int64_t)w->step * w->sweep->signal_count + part;
  int first = first_row_of(w, p);
  int64_t end = first_load(w, p.field, first + p.components * NODES);
  ROLLED
  for (int64_t row = first_load(w, p.field, first); row < end; row++) {
    int element = loads->target[row] - first * w->lanes - w->lane;
    if (WIDTH == 1 && element % w->lanes) continue; // it is another thread's
    double sum = 0;
    ROLLED
    for (int64_t k = loads->first_entry[row]; k < loads->first_entry[row + 1]; k++)
      sum += loads->weight[k] * signals[DC_LOAD_PARTS * loads->column[k]];
    ((real *)force)[element] += (real)sum;
  }
}

STEP void read_column_taps(const column_work *w) {
  double *samples = w->sweep->samples + (int64_t)w->step * w->sweep->tap_count;
  FOR_COMPONENTS(field, 2) {
    const dc_rows *taps = &w->sweep->op.taps[field];
    const real *values = (const real *)w->state[field] - w->lane;
    FOR_TAPS(row, taps->first_row[w->index], taps->first_row[w->index + 1]) {
      double sum = 0;
      ROLLED
      for (int64_t k = taps->first_entry[row]; k < taps->first_entry[row + 1]; k++)
        sum += taps->weight[k] * (double)values[taps->column[k]];
      samples[taps->target[row]] = sum;
    }
  }
}

#endif

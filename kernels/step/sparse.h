// Loads and taps, which serve the sources and the monitors: the few numbers of a batch that meet
// the outside in each step.
#ifndef DC_STEP_SPARSE_H
#define DC_STEP_SPARSE_H

#include "work.h"

// An element of a batch's array with lines of this length, in a copy whose lines are `pitch` apart.
STEP int repitch(const batch_work *w, int element, int length, int pitch) {
  return length ? element + element / (length * w->lanes) * (pitch - length) * w->lanes : element;
}

STEP bool is_loaded(const batch_work *w) {
  return w->batch.loaded && w->sweep->signals && !(w->stages & DC_CORRECT);
}

STEP void add_loads(const batch_work *w, dc_field field, dc_load_part part, int cell) {
  const dc_rows *loads = &w->sweep->op.loads[field];
  if (!is_loaded(w)) return;
  const double *signals = w->sweep->signals + (int64_t)w->step * w->sweep->signal_count + part;
  real *work = (real *)w->work - w->lane;
  FOR_EACH_CELL_SHARE (row, loads->first_row[w->index], loads->first_row[w->index + 1]) {
    int target = loads->target[row], line = target / w->lanes / w->n;
    if (line / w->n % 3 != cell) continue;
    double sum = 0;
    ROLLED
    for (int64_t k = loads->first_entry[row]; k < loads->first_entry[row + 1]; k++)
      sum += loads->weight[k] * signals[DC_LOAD_PARTS * loads->column[k]];
    real scale = table(w, field == DC_SCALAR ? DC_TABLE_SCALAR_LOAD : DC_TABLE_VECTOR_LOAD,
                       line % w->n, target / w->lanes % w->n);
    work[repitch(w, target, w->n, w->pitch)] += (real)sum * (line < 3 * w->n ? scale : -scale);
  }
  BARRIER();
}

STEP double tapped(const batch_work *w, dc_field field, int64_t entry) {
  const dc_rows *taps = &w->sweep->op.taps[field];
  const real *values = (const real *)(field == DC_SCALAR ? w->work : w->vector) - w->lane;
  int pitch = field == DC_SCALAR ? w->pitch : w->vector_pitch;
  return taps->weight[entry] * (double)values[repitch(w, taps->column[entry], w->n, pitch)];
}

// Two rows go together, so that a sum need not wait for its own last term.
STEP void read_taps(const batch_work *w, dc_field field) {
  const dc_rows *taps = &w->sweep->op.taps[field];
  double *samples = w->sweep->samples + (int64_t)w->step * w->sweep->tap_count;
  int64_t first = taps->first_row[w->index], end = taps->first_row[w->index + 1];
  FOR_EACH_SHARE (pair, 0, (end - first + 1) / 2) {
    int64_t row = first + 2 * pair, k = taps->first_entry[row], split = taps->first_entry[row + 1],
            m = split, stop = row + 1 < end ? taps->first_entry[row + 2] : split;
    double sums[2] = {0, 0};
    ROLLED
    for (; k < split && m < stop; k++, m++) {
      sums[0] += tapped(w, field, k);
      sums[1] += tapped(w, field, m);
    }
    ROLLED
    for (; k < split; k++)
      sums[0] += tapped(w, field, k);
    ROLLED
    for (; m < stop; m++)
      sums[1] += tapped(w, field, m);
    samples[taps->target[row]] = sums[0];
    if (row + 1 < end) samples[taps->target[row + 1]] = sums[1];
  }
}

#endif

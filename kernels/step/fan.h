// The pass over the vertices: each fan sums its micro-cells' right-hand sides and solves for the
// update of its half-edges' unknowns. With levels, it then brings its part of the rim up to date.
#ifndef DC_STEP_FAN_H
#define DC_STEP_FAN_H

#include "work.h"

STEP vec fan_load(const batch_work *w, int64_t row) {
  const uint32_t *sides = w->sweep->fan_terms + 2 * row * w->lanes + w->lane;
  const real *traces = (const real *)w->sweep->new_traces;
  return gather(locate(traces, sides), 0) + gather(locate(traces, sides + w->lanes), 0);
}

STEP void solve_fans(const batch_work *w, int64_t batch) {
  const dc_fans *fans = &w->sweep->op.fans;
  int64_t first = fans->first_row[batch];
  int count = (int)(fans->first_row[batch + 1] - first);
  const vec *rows = rows_at(w, fans->factors, first * DC_FAN_FACTORS);
  vec *values = rows_at(w, w->sweep->fan_values, first),
      *forward = LEVELLED ? rows_at(w, w->sweep->fan_scratch, first) : values;
  bool adds = LEVELLED && !(w->sweep->stages & DC_LIFT);

  vec last = fan_load(w, first), y = splat(0);
  for (int j = 1; j < count; j++) {
    const vec *row = &AT(rows, j * DC_FAN_FACTORS);
    y = nmadd(AT(row, DC_FAN_LOWER), y, fan_load(w, first + j));
    last = nmadd(AT(row, DC_FAN_BORDER), y, last);
    AT(forward, j) = y * AT(row, DC_FAN_PIVOT);
  }
  last = last * AT(rows, DC_FAN_PIVOT);
  AT(values, 0) = adds ? AT(values, 0) + last : last;

  vec x = splat(0), lower = splat(0);
  for (int j = count - 1; j > 0; j--) {
    const vec *row = &AT(rows, j * DC_FAN_FACTORS);
    x = nmadd(lower, x, nmadd(AT(row, DC_FAN_BORDER), last, AT(forward, j)));
    AT(values, j) = adds ? AT(values, j) + x : x;
    lower = AT(row, DC_FAN_LOWER);
  }
}

// The finer side's trace moves by its share towards the coarser side's. If that side was idle, its
// trace is still the T of the sweep before. T goes into both buffers.
STEP void update_rim(const batch_work *w, int64_t index) {
  const dc_sweep *sweep = w->sweep;
  dc_rim rim = sweep->op.fans.rims[index];
  if (rim.level < sweep->level) return;
  real *first = (real *)sweep->new_traces, *second = (real *)sweep->second_traces;
  const real *fine = (rim.level == sweep->level ? second : first) + rim.fine;
  const real *coarse = rim.level == sweep->level       ? first + rim.result[0]
                       : rim.level == sweep->level + 1 ? second + rim.coarse
                                                       : first + rim.coarse;
  int nodes = sweep->op.n - 1,
      stride = dc_tangent_element(sweep->op.n, w->lanes, sweep->op.tangents_by_lane, 1, 0);
  const real *shares = (const real *)sweep->op.fans.rim_shares + index * nodes;
  for (int k = 0, at = 0; k < nodes; k++, at += stride) {
    real t = fine[at] + shares[k] * (coarse[at] - fine[at]);
    (first + rim.result[0])[at] = (second + rim.result[0])[at] = t;
    (first + rim.result[1])[at] = (second + rim.result[1])[at] = t;
  }
}

// Needs only the sweep, the lanes and the lane from `w`.
STEP void update_vertices(const batch_work *w, int64_t batch) {
  solve_fans(w, batch);
  if (!LEVELLED) return;
  const int32_t *first = w->sweep->op.fans.first_rim + batch;
  for (int64_t index = first[0] + w->lane; index < first[1]; index += VECS_IN_A_ROW)
    update_rim(w, index);
}

#endif

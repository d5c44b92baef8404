// The pass over the vertices: each fan sums its micro-cells' right-hand sides and solves for the
// update of its half-edges' unknowns.
#ifndef DC_STEP_FAN_H
#define DC_STEP_FAN_H

#include "work.h"

STEP vec fan_load(const batch_work *w, int64_t row) {
  const uint32_t *sides = w->sweep->op.fans.trace + 2 * row * w->lanes + w->lane;
  const real *traces = (const real *)w->sweep->new_traces;
  return gather(locate(traces, sides), 0) + gather(locate(traces, sides + w->lanes), 0);
}

// Needs only the sweep, the lanes and the lane from `w`.
STEP void solve_fans(const batch_work *w, int64_t batch) {
  const dc_fans *fans = &w->sweep->op.fans;
  int64_t first = fans->first_row[batch];
  int count = (int)(fans->first_row[batch + 1] - first);
  const vec *factors = rows_at(w, fans->factors, first * DC_FAN_FACTORS);
  vec *values = rows_at(w, w->sweep->fan_values, first);

  vec hub = fan_load(w, first), y = splat(0);
  for (int j = 1; j < count; j++) {
    const vec *row = &AT(factors, j * DC_FAN_FACTORS);
    y = nmadd(AT(row, DC_FAN_LOWER), y, fan_load(w, first + j));
    hub = nmadd(AT(row, DC_FAN_HUB), y, hub);
    AT(values, j) = y * AT(row, DC_FAN_PIVOT);
  }
  AT(values, 0) = hub = hub * AT(factors, DC_FAN_PIVOT);

  vec x = splat(0), lower = splat(0);
  for (int j = count - 1; j > 0; j--) {
    const vec *row = &AT(factors, j * DC_FAN_FACTORS);
    AT(values, j) = x = nmadd(lower, x, nmadd(AT(row, DC_FAN_HUB), hub, AT(values, j)));
    lower = AT(row, DC_FAN_LOWER);
  }
}

#endif

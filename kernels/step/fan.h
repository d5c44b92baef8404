// The pass over the vertices: each fan sums its micro-cells' right-hand sides and solves for the
// update of its half-edges' unknowns. With levels, it then brings its part of the rim up to date.
#ifndef DC_STEP_FAN_H
#define DC_STEP_FAN_H

#include "traces.h"

// Where one of the two terms of a row's right-hand side is, among the traces.
STEP const uint32_t *fan_term(const batch_work *w, int64_t row, int side) {
  return w->sweep->fan_terms + (2 * row + side) * w->lanes + w->lane;
}

STEP vec fan_load(const batch_work *w, int64_t row) {
  const real *traces = (const real *)w->sweep->new_traces;
  return gather(locate(traces, fan_term(w, row, 0)), 0) +
         gather(locate(traces, fan_term(w, row, 1)), 0);
}

typedef struct {
  vec pivot, lower, border;
} fan_factors;

STEP fan_factors factors_of(const batch_work *w, int64_t row) {
  const vec *rows = rows_at(w, w->sweep->op.fans.factors, row * DC_FAN_FACTORS);
  fan_factors f = {AT(rows, DC_FAN_PIVOT), AT(rows, DC_FAN_LOWER), AT(rows, DC_FAN_BORDER)};
  return f;
}

// What a solve carries from row to row: half-edge 0's unknown, the last row's, and its L_(j,j-1).
typedef struct {
  vec first, latest, lower;
} fan_solve;

// Row j of D⁻¹ L⁻¹ load, for j from 1 up.
STEP vec eliminate(fan_solve *s, fan_factors f, vec load) {
  s->latest = nmadd(f.lower, s->latest, load);
  s->first = nmadd(f.border, s->latest, s->first);
  return s->latest * f.pivot;
}

// Row 0 of the solution, between the two directions.
STEP vec turn_back(fan_solve *s, fan_factors f) {
  s->latest = s->lower = splat(0);
  return s->first = s->first * f.pivot;
}

// Row j of the solution, from the last j down to 1.
STEP vec substitute(fan_solve *s, fan_factors f, vec eliminated) {
  s->latest = nmadd(s->lower, s->latest, nmadd(f.border, s->first, eliminated));
  s->lower = f.lower;
  return s->latest;
}

// With levels a fan keeps values, and otherwise their updates.
STEP bool fans_add(const batch_work *w) {
  return LEVELLED && !(w->sweep->stages & DC_LIFT);
}

// Like all here, it needs only the sweep, the lanes and the lane from `w`.
STEP void solve_fans(const batch_work *w, int64_t batch) {
  const dc_fans *fans = &w->sweep->op.fans;
  int64_t first = fans->first_row[batch];
  int count = (int)(fans->first_row[batch + 1] - first);
  vec *values = rows_at(w, w->sweep->fan_values, first),
      *forward = LEVELLED ? rows_at(w, w->sweep->fan_scratch, first) : values;
  bool adds = fans_add(w);
  fan_solve s = {fan_load(w, first), splat(0), splat(0)};
  for (int j = 1; j < count; j++)
    AT(forward, j) = eliminate(&s, factors_of(w, first + j), fan_load(w, first + j));
  vec x = turn_back(&s, factors_of(w, first));
  AT(values, 0) = adds ? AT(values, 0) + x : x;
  for (int j = count - 1; j > 0; j--) {
    x = substitute(&s, factors_of(w, first + j), AT(forward, j));
    AT(values, j) = adds ? AT(values, j) + x : x;
  }
}

// One half-edge of the rim, from its node next to the vertex on.
typedef struct {
  const real *fine, *coarse, *shares;
  real *results[4];
} rim_edge;

// The finer side's trace moves by its share towards the coarser side's. `count` is a constant, so a
// run becomes one vector.
STEP void join_traces(const rim_edge *edge, int node, int at, int count) {
  real t[RUN];
  UNROLL
  for (int k = 0; k < count; k++)
    t[k] =
        edge->fine[at + k] + edge->shares[node + k] * (edge->coarse[at + k] - edge->fine[at + k]);
  UNROLL
  for (int side = 0; side < 4; side++) {
    UNROLL
    for (int k = 0; k < count; k++)
      edge->results[side][at + k] = t[k];
  }
}

// If the coarser side was idle, its trace is still the T of the sweep before. T goes into both
// buffers.
STEP void update_rim(const batch_work *w, int64_t index, node_range nodes) {
  const dc_sweep *sweep = w->sweep;
  dc_rim rim = sweep->op.fans.rims[index];
  if (rim.level < sweep->level) return;
  real *first = (real *)sweep->new_traces, *second = (real *)sweep->second_traces;
  rim_edge edge = {(rim.level == sweep->level ? second : first) + rim.fine,
                   rim.level == sweep->level       ? first + rim.result[0]
                   : rim.level == sweep->level + 1 ? second + rim.coarse
                                                   : first + rim.coarse,
                   (const real *)sweep->op.fans.rim_shares + index * (w->n - 1),
                   {first + rim.result[0], second + rim.result[0], first + rim.result[1],
                    second + rim.result[1]}};
  int k = nodes.first - 1, stride = tangent_element(w, 1, 0);
  ROLLED
  for (; k + RUN < nodes.end; k += RUN)
    join_traces(&edge, k, k * stride, RUN);
  ROLLED
  for (; k + 1 < nodes.end; k++)
    join_traces(&edge, k, k * stride, 1);
}

#endif

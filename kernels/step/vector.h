// The vector's update at each node by itself: e += dt H (Cᵀ h), with the 2×2 inverse mass H.
// docs/kernels.md derives the form in which H is kept.
#ifndef DC_STEP_VECTOR_H
#define DC_STEP_VECTOR_H

#include "held_medium.h"
#include "respond.h"
#include "work.h"

// Write H = [A - K, K; K, B - K]. In a straight micro-cell with s = u + v, α = ξ/3 and β = η/3,
// ∂F/∂ξ = u - β s and ∂F/∂η = v - α s add up to J s. So A = s·∂F/∂ξ depends on β alone,
// B = s·∂F/∂η on α alone, and K = B - |∂F/∂η|² / J. Each is kept times a factor f of the tables.
typedef struct {
  vec vv, vs, ss;
  vec A[DC_MAX_LINE];
} cell_metric;

// f_a (x - α slope), on line a.
STEP vec scaled_at(const batch_work *w, vec x, vec slope, int a) {
  return madd(splat(table(w, DC_TABLE_LINES, DC_FACTOR, a)), x,
              -(splat(table(w, DC_TABLE_LINES, DC_FACTOR_THIRD, a)) * slope));
}

STEP cell_metric metric_of(const batch_work *w, int cell) {
  const vec *metric = &AT(w->metric, cell * DC_CELL_METRIC);
  vec uv = HELD(own[DC_UV], AT(metric, DC_UV)), vv = HELD(own[DC_VV], AT(metric, DC_VV));
  vec us = HELD(own[DC_UU], AT(metric, DC_UU)) + uv, vs = uv + vv;
  cell_metric m = {vv, vs, us + vs, {us}};
  UNROLL_LINE
  for (int b = 0; b < w->n; b++)
    m.A[b] = scaled_at(w, us, m.ss, b);
  return m;
}

// With the right-hand side (r, -s), e_ξ gains A r - K (r + s), and e_η gains K (r + s) - B s. A
// medium, if one is given, acts first.
STEP void drift_line(const batch_work *w, bool curved, const cell_metric *m,
                     const held_medium *medium, int cell, int a) {
  vec B = scaled_at(w, m->vs, m->ss, a);
  vec square = nmadd(splat(third(w, a)), B, scaled_at(w, m->vv, m->vs, a)); // of ∂F/∂η
  const vec *stored = &AT(w->metric, 3 * (cell * w->n + a) * w->n);
  const vec *row = &WORK(0, cell, a, 0), *column = &WORK(1, cell, 0, a);
  vec *xi = &VECTOR(0, cell, a, 0), *eta = &VECTOR(1, cell, 0, a);
  const real *ratios = w->tables + dc_table_entry(w->n, DC_TABLE_VECTOR_RATIO, a, 0),
             *jacobians = w->tables + dc_table_entry(w->n, DC_TABLE_JACOBIAN, a, 0);
  UNROLL_LINE
  for (int b = 0; b < w->n; b++) {
    vec e[2] = {AT(xi, b), AT(eta, b * w->vector_pitch)};
    if (medium) respond_at_node(w, medium, cell, a, b, e);
    if (a == 0 && b == 0) continue;
    vec r = read_once(&AT(row, b)), s = read_once(&AT(column, b * w->pitch));
    vec x = madd(curved ? HELD(line[b][0], AT(stored, 3 * b)) : m->A[b], r, e[0]);
    vec y = nmadd(curved ? HELD(line[b][1], AT(stored, 3 * b + 1)) : B, s, e[1]);
    vec sum = madd(splat(ratios[b]), r, s);
    vec K =
        curved ? HELD(line[b][2], AT(stored, 3 * b + 2)) : nmadd(splat(jacobians[b]), square, B);
    AT(xi, b) = nmadd(K, sum, x);
    AT(eta, b * w->vector_pitch) = madd(K, sum, y);
  }
}

// The vertex is left to its fan, which takes its right-hand side from the work array.
STEP void leave_vertex(const batch_work *w, int cell) {
  if (!owns_vertex(w)) return;
  vec scale = splat(table(w, DC_TABLE_LINES, DC_FACTOR, 0));
  WORK(0, cell, 0, 0) = WORK(0, cell, 0, 0) * scale;
  WORK(1, cell, 0, 0) = WORK(1, cell, 0, 0) * -scale;
}

STEP void drift_cell(const batch_work *w, dc_geometry geometry, const held_medium *medium,
                     int cell) {
  cell_metric metric = metric_of(w, cell); // a curved triangle ignores it
  FOR_EACH_LINE (a) {
    fetch_ahead(w->ahead, DC_IN_VECTOR);
    drift_line(w, geometry == DC_CURVED, &metric, medium, cell, a);
  }
  BARRIER();
}

STEP void update_vector(const batch_work *w, dc_geometry geometry, int cell) {
  if (geometry == DC_CURVED) hold_curved_line(w);
  if (geometry == DC_STRAIGHT && w->batch.zone == DC_ABSORBING && !(w->stages & DC_CORRECT) &&
      !responds_by_node(w)) {
    hold_absorbing_line(w);
    FOR_EACH_LINE (a)
      absorb_line(w, cell, a);
  }
  drift_cell(w, geometry, NULL, cell);
}

// Does nothing, and is false, unless the vector's medium has these counts of poles.
STEP bool drift_with_poles(const batch_work *w, int count, int resonant, int cell) {
  if (w->response->poles[DC_VECTOR] != count || w->response->resonant[DC_VECTOR] != resonant)
    return false;
  held_medium medium = hold_medium(w, count, resonant);
  drift_cell(w, DC_STRAIGHT, &medium, cell);
  return true;
}

// The medium and the drift in one pass, for the media that have such a form. Says if this one does.
STEP bool drift_in_medium(const batch_work *w, int cell) {
  return w->even && is_lossy(w, DC_VECTOR) &&
         (drift_with_poles(w, 0, 0, cell) || drift_with_poles(w, 1, 0, cell) ||
          drift_with_poles(w, 1, 1, cell) || drift_with_poles(w, 2, 2, cell));
}

STEP void clear_vector(const batch_work *w, int cell) {
  FOR_EACH_LINE (a) {
    UNROLL_LINE
    for (int b = 0; b < w->n; b++)
      VECTOR(0, cell, a, b) = VECTOR(1, cell, a, b) = splat(0);
  }
}

#endif

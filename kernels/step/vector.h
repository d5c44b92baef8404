// The vector's update at each node by itself: e += dt H (Cᵀ h), with the 2×2 inverse mass H.
#ifndef DC_STEP_VECTOR_H
#define DC_STEP_VECTOR_H

#include "traces.h"
#include "work.h"

// In a straight micro-cell with s = u + v, ∂F/∂ξ = u - (η/3) s and ∂F/∂η = v - (ξ/3) s. Along a
// line of constant ξ, their products are polynomials in β = η/3.
typedef struct {
  vec xx[3], xy[2], yy;
} line_metric;

STEP line_metric straight_line_metric(const batch_work *w, int cell, int a) {
  const vec *metric = &AT(w->metric, cell * DC_CELL_METRIC);
  vec uu = AT(metric, DC_UU), uv = AT(metric, DC_UV), vv = AT(metric, DC_VV);
  vec us = uu + uv, vs = uv + vv, ss = us + vs;
  vec alpha = splat(third(w, a)), slope = madd(alpha, ss, -vs);
  line_metric line = {
      {uu, -(us + us), ss}, {madd(-alpha, us, uv), slope}, madd(alpha, slope - vs, vv)};
  return line;
}

// With d = κ (u + φ) for the Cartesian u, the trapezoidal rule for (s + σx) d_x = (s + σy) u_x
// reads φx ← αx φx + (αx - αy) u_x with α = (1 - σ dt/2) / (1 + σ dt/2), and u gains what φ loses.
STEP void absorb_vector(const batch_work *w, int cell, int a, int b, vec gain[2]) {
  int n = w->n;
  const vec *absorber = &AT(w->metric, DC_STRAIGHT_SIZE),
            *edges = &AT(absorber, DC_HALF_EDGES + 4 * cell);

  vec p[2], q[2], decay[2], loss[2];
  UNROLL
  for (int d = 0; d < 2; d++) {
    vec u = AT(edges, d), v = AT(edges, 2 + d);
    p[d] = madd(-splat(third(w, b)), u + v, u);
    q[d] = madd(-splat(third(w, a)), u + v, v);
    decay[d] = AT(absorber, DC_EXPLICIT + d) * AT(absorber, DC_IMPLICIT + d);
  }
  vec scale =
      (decay[0] - decay[1]) * AT(absorber, DC_INVERSE_J) * splat(table(w, DC_TABLE_JACOBIAN, a, b));
  vec xi = VECTOR(0, cell, a, b), eta = VECTOR(1, cell, b, a);
  UNROLL
  for (int d = 0; d < 2; d++) {
    // J u_x for d = 0, and -J u_y for d = 1, where the difference of the decays changes sign too.
    vec cartesian = madd(q[1 - d], xi, -(p[1 - d] * eta));
    vec *phi = &AT(w->layer, dc_vector_node(n, d, cell, a, b)), old = *phi;
    vec next = madd(decay[d], old, scale * cartesian);
    *phi = next;
    loss[d] = old - next;
  }
  gain[0] = madd(p[0], loss[0], p[1] * loss[1]);
  gain[1] = madd(q[0], loss[0], q[1] * loss[1]);
}

STEP void drift_node(const batch_work *w, dc_kind kind, const line_metric *line, int cell, int a,
                     int b) {
  int n = w->n;
  vec xi = VECTOR(0, cell, a, b), eta = VECTOR(1, cell, b, a);
  vec r = WORK(0, cell, a, b) * splat(table(w, DC_TABLE_VECTOR, a, b));
  vec s = WORK(1, cell, b, a) * splat(table(w, DC_TABLE_VECTOR, b, a)), xx, xy, yy;
  bool vertex = a == 0 && b == 0; // it is left to its fan
  if (vertex) {
    WORK(0, cell, 0, 0) = r;
    WORK(1, cell, 0, 0) = -s;
  }
  if (kind == DC_ABSORBING) {
    vec gain[2];
    absorb_vector(w, cell, a, b, gain);
    if (vertex) defer_to_fan(w, cell, gain);
    xi = xi + gain[0];
    eta = eta + gain[1];
  }
  if (vertex) return;
  if (kind == DC_CURVED) {
    const vec *H = &AT(w->metric, 3 * ((cell * n + a) * n + b));
    xx = AT(H, 0);
    xy = AT(H, 1);
    yy = AT(H, 2);
  } else {
    vec beta = splat(third(w, b));
    xx = b ? madd(madd(line->xx[2], beta, line->xx[1]), beta, line->xx[0]) : line->xx[0];
    xy = b ? madd(line->xy[1], beta, line->xy[0]) : line->xy[0];
    yy = line->yy;
  }
  VECTOR(0, cell, a, b) = madd(xx, r, madd(-xy, s, xi));
  VECTOR(1, cell, b, a) = madd(xy, r, madd(-yy, s, eta));
}

STEP void update_vector(const batch_work *w, dc_kind kind, int cell) {
  FOR_EACH_LINE (a) {
    line_metric line = straight_line_metric(w, cell, a); // a curved triangle ignores it
    fetch_ahead(w->ahead, DC_IN_VECTOR);
    UNROLL
    for (int b = 0; b < w->n; b++)
      drift_node(w, kind, &line, cell, a, b);
  }
  BARRIER();
}

STEP void clear_vector(const batch_work *w, int cell) {
  FOR_EACH_LINE (a) {
    UNROLL
    for (int b = 0; b < w->n; b++)
      VECTOR(0, cell, a, b) = VECTOR(1, cell, a, b) = splat(0);
  }
}

#endif

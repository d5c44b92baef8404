// The vector's update at each node by itself: e += dt H (Cᵀ h), with the 2×2 inverse mass H.
#ifndef DC_STEP_VECTOR_H
#define DC_STEP_VECTOR_H

#include "absorb.h"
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

STEP void drift_node(const batch_work *w, bool curved, const line_metric *line, int cell, int a,
                     int b) {
  vec r = WORK(0, cell, a, b) * splat(table(w, DC_TABLE_VECTOR, a, b));
  vec s = WORK(1, cell, b, a) * splat(table(w, DC_TABLE_VECTOR, b, a)), xx, xy, yy;
  if (curved) {
    const vec *H = &AT(w->metric, 3 * ((cell * w->n + a) * w->n + b));
    xx = AT(H, 0);
    xy = AT(H, 1);
    yy = AT(H, 2);
  } else {
    vec beta = splat(third(w, b));
    xx = b ? madd(madd(line->xx[2], beta, line->xx[1]), beta, line->xx[0]) : line->xx[0];
    xy = b ? madd(line->xy[1], beta, line->xy[0]) : line->xy[0];
    yy = line->yy;
  }
  VECTOR(0, cell, a, b) = madd(xx, r, madd(-xy, s, VECTOR(0, cell, a, b)));
  VECTOR(1, cell, b, a) = madd(xy, r, madd(-yy, s, VECTOR(1, cell, b, a)));
}

STEP void update_vector(const batch_work *w, bool curved, int cell) {
  FOR_EACH_LINE (a) {
    if (a == 0) { // the vertex is left to its fan, which takes its right-hand side from here
      vec scale = splat(table(w, DC_TABLE_VECTOR, 0, 0));
      WORK(0, cell, 0, 0) = WORK(0, cell, 0, 0) * scale;
      WORK(1, cell, 0, 0) = WORK(1, cell, 0, 0) * -scale;
    }
    if (!curved && w->batch.kind == DC_ABSORBING) absorb_line(w, cell, a);
    line_metric line = straight_line_metric(w, cell, a); // a curved triangle ignores it
    fetch_ahead(w->ahead, DC_IN_VECTOR);
    UNROLL
    for (int b = 0; b < w->n; b++)
      if (a > 0 || b > 0) drift_node(w, curved, &line, cell, a, b);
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

// The scalar's update: sum C e over the micro-cells that share a node, and divide by the mass.
#ifndef DC_STEP_SCALAR_H
#define DC_STEP_SCALAR_H

#include "work.h"

// The trapezoidal rule for (s + σx) q = M⁻¹(load - C e) and (s + σy) h = s q, as an implicit half
// step and an explicit one.
STEP vec absorb_scalar(const batch_work *w, unsigned stages, int node, vec h, vec kick) {
  const vec *absorber = &AT(w->metric, DC_STRAIGHT_SIZE);
  vec *stored = &AT(w->layer, dc_vector_size(w->n) + node), q = *stored;
  if (stages & DC_CLOSE) {
    vec next = (q + kick) * AT(absorber, DC_IMPLICIT);
    h = (h + (next - q)) * AT(absorber, DC_IMPLICIT + 1);
    q = next;
  }
  if (stages & DC_OPEN) {
    vec next = madd(q, AT(absorber, DC_EXPLICIT), kick);
    h = madd(h, AT(absorber, DC_EXPLICIT + 1), next - q);
    q = next;
  }
  *stored = q;
  return h;
}

STEP vec kick_node(const batch_work *w, dc_kind kind, unsigned stages, int node, vec curl) {
  vec h = AT(w->scalar, node);
  vec scale = kind == DC_CURVED ? AT(w->metric, dc_curved_scalar(w->n) + node)
                                : AT(w->metric, DC_SCALAR_METRIC) *
                                      splat(w->tables[dc_table_scalar(w->n) + node]);
  vec kick = scale * curl;
  if (kind == DC_ABSORBING) {
    h = absorb_scalar(w, stages, node, h, kick);
  } else {
    if (stages & DC_CLOSE) h = h + kick;
    if (stages & DC_OPEN) h = h + kick;
  }
  AT(w->scalar, node) = h;
  return h;
}

STEP vec curl_at(const batch_work *w, int cell, int i, int j) {
  return WORK(0, cell, i, j) - WORK(1, cell, j, i);
}

STEP void spread(const batch_work *w, int cell, int i, int j, vec h) {
  WORK(0, cell, i, j) = h;
  WORK(1, cell, j, i) = -h;
}

// Nodes (i, j < P) of a micro-cell. Those with i = P are also the next micro-cell's (j, P).
STEP void update_scalar_line(const batch_work *w, dc_kind kind, unsigned stages, int cell, int i,
                             bool shared) {
  int last = w->n - 1, next = dc_next(cell);
  UNROLL
  for (int j = 0; j < last; j++) {
    int node = dc_scalar_node(w->n, cell, i, j);
    vec h = AT(w->scalar, node);
    if (stages & (DC_CLOSE | DC_OPEN)) {
      vec curl = curl_at(w, cell, i, j);
      h = kick_node(w, kind, stages, node, shared ? curl + curl_at(w, next, j, last) : curl);
    }
    if (stages & DC_DRIFT) {
      spread(w, cell, i, j, h);
      if (shared) spread(w, next, j, last, h);
    }
  }
}

STEP void update_centroid(const batch_work *w, dc_kind kind, unsigned stages) {
  int last = w->n - 1, node = dc_scalar_size(w->n) - 1;
  vec h = AT(w->scalar, node);
  if (stages & (DC_CLOSE | DC_OPEN))
    h = kick_node(w, kind, stages, node,
                  curl_at(w, 0, last, last) + curl_at(w, 1, last, last) +
                      curl_at(w, 2, last, last));
  if (stages & DC_DRIFT)
    for (int cell = 0; cell < 3; cell++)
      spread(w, cell, last, last, h);
}

// With DC_DRIFT, the new scalar takes the place of the curl in the work array.
STEP void update_scalar(const batch_work *w, dc_kind kind, unsigned stages) {
  FOR_EACH_LINE (cell, i) {
    if (i < w->n - 1) {
      update_scalar_line(w, kind, stages, cell, i, false);
    } else {
      update_scalar_line(w, kind, stages, cell, i, true);
      if (cell == 0) update_centroid(w, kind, stages);
    }
  }
  BARRIER();
}

#endif

// The scalar's update: sum C e over the micro-cells that share a node, and divide by the mass.
#ifndef DC_STEP_SCALAR_H
#define DC_STEP_SCALAR_H

#include "absorb.h"
#include "work.h"

// The kick -dt/2 M⁻¹ C e is `sum` times the table's `weight` times the metric's part, which is
// `plain` unless the triangle is curved.
STEP void kick_node(const batch_work *w, dc_kind kind, unsigned stages, int line, int j, vec weight,
                    vec plain, vec sum) {
  int node = line * (w->n - 1) + j;
  vec *stored = &AT(w->scalar, line * w->scalar_pitch + j), h = *stored;
  vec scale = weight * (kind == DC_CURVED ? AT(w->metric, dc_curved_scalar(w->n) + node) : plain);
  if (kind == DC_ABSORBING) {
    h = absorb_scalar(w, stages, node, h, scale * sum);
  } else {
    if (stages & DC_CLOSE) h = madd(scale, sum, h);
    if (stages & DC_OPEN) h = madd(scale, sum, h);
  }
  *stored = h;
}

// C e, but for the table's weight. Node (i, j < P) of a micro-cell is, with i = P, also the next
// micro-cell's (j, P).
STEP vec curl_at(const batch_work *w, int cell, int i, int j, vec ratio) {
  vec first = WORK(0, cell, i, j), second = WORK(1, cell, j, i);
  if (i < w->n - 1) return nmadd(ratio, second, first);
  return nmadd(ratio, second - WORK(0, dc_next(cell), j, i), first - WORK(1, dc_next(cell), i, j));
}

STEP vec curl_at_centroid(const batch_work *w, int cell) {
  return WORK(0, cell, w->n - 1, w->n - 1) - WORK(1, cell, w->n - 1, w->n - 1);
}

STEP void update_scalar(const batch_work *w, dc_kind kind, unsigned stages) {
  int last = w->n - 1;
  vec plain = AT(w->metric, DC_SCALAR_METRIC);
  FOR_EACH_INNER_LINE (j) {
    fetch_ahead(w->ahead, DC_IN_SCALAR);
    UNROLL
    for (int i = 0; i < w->n; i++) {
      vec weight = splat(table(w, DC_TABLE_SCALAR, i, j)),
          ratio = splat(table(w, DC_TABLE_SCALAR_RATIO, i, j));
      FOR_ALL_CELLS (cell)
        kick_node(w, kind, stages, cell * w->n + i, j, weight, plain,
                  curl_at(w, cell, i, j, ratio));
    }
  }
  if (IS_SPARE_LINE)
    kick_node(w, kind, stages, 3 * w->n, 0, splat(table(w, DC_TABLE_SCALAR, last, last)), plain,
              curl_at_centroid(w, 0) + curl_at_centroid(w, 1) + curl_at_centroid(w, 2));
  BARRIER();
}

#endif

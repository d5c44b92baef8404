// The scalar's update: sum C e over the micro-cells that share a node, and divide by the mass.
#ifndef DC_STEP_SCALAR_H
#define DC_STEP_SCALAR_H

#include "absorb.h"
#include "work.h"

// `curl` has been divided by the table's mass, and `scale` is the rest of -dt / 2M.
STEP void kick_node(const batch_work *w, dc_kind kind, unsigned stages, int line, int j, vec scale,
                    vec curl) {
  int node = line * (w->n - 1) + j;
  vec *stored = &AT(w->scalar, line * w->scalar_pitch + j), h = *stored;
  if (kind == DC_CURVED) scale = AT(w->metric, dc_curved_scalar(w->n) + node);
  if (kind == DC_ABSORBING) {
    h = absorb_scalar(w, stages, node, h, scale * curl);
  } else {
    if (stages & DC_CLOSE) h = madd(scale, curl, h);
    if (stages & DC_OPEN) h = madd(scale, curl, h);
  }
  *stored = h;
}

STEP vec curl_at(const batch_work *w, int cell, int i, int j) {
  return madd(splat(table(w, DC_TABLE_SCALAR, i, j)), WORK(0, cell, i, j),
              -(splat(table(w, DC_TABLE_SCALAR, j, i)) * WORK(1, cell, j, i)));
}

// Node (i, j < P) of a micro-cell is, with i = P, also the next micro-cell's (j, P).
STEP void update_scalar(const batch_work *w, dc_kind kind, unsigned stages) {
  int last = w->n - 1;
  vec scale = AT(w->metric, DC_SCALAR_METRIC);
  FOR_EACH_INNER_LINE (cell, j) {
    fetch_ahead(w->ahead, DC_IN_SCALAR);
    UNROLL
    for (int i = 0; i < w->n; i++) {
      vec curl = curl_at(w, cell, i, j);
      kick_node(w, kind, stages, cell * w->n + i, j, scale,
                i == last ? curl + curl_at(w, dc_next(cell), j, last) : curl);
    }
  }
  if (IS_SPARE_LINE)
    kick_node(w, kind, stages, 3 * w->n, 0, scale,
              curl_at(w, 0, last, last) + curl_at(w, 1, last, last) + curl_at(w, 2, last, last));
  BARRIER();
}

#endif

// The pass over the vertices on a GPU: a thread takes one fan, or one node of the rim.
#ifndef DC_CUDA_VERTICES_H
#define DC_CUDA_VERTICES_H

#include "arguments.h"
#include "thread.h"

#include "step/fan.h"

enum { HELD_ROWS = 10 };

// A fan that fits in registers asks for all its links at once, and then for all its terms.
STEP void solve_held_fan(const batch_work *w, int64_t first, int count) {
  uint32_t links[HELD_ROWS][2];
  fan_factors rows[HELD_ROWS];
  vec x[HELD_ROWS], *values = rows_at(w, w->sweep->fan_values, first);
  const real *traces = (const real *)w->sweep->new_traces;
  UNROLL
  for (int j = 0; j < HELD_ROWS; j++) {
    int64_t row = first + (j < count ? j : 0); // without a branch, which would wait for each load
    links[j][0] = *fan_term(w, row, 0);
    links[j][1] = *fan_term(w, row, 1);
    rows[j] = factors_of(w, row);
  }
  UNROLL
  for (int j = 0; j < HELD_ROWS; j++)
    x[j] = traces[links[j][0]] + traces[links[j][1]];
  fan_solve s = {x[0], 0, 0};
  UNROLL
  for (int j = 1; j < HELD_ROWS; j++)
    if (j < count) x[j] = eliminate(&s, rows[j], x[j]);
  x[0] = turn_back(&s, rows[0]);
  UNROLL
  for (int j = HELD_ROWS - 1; j > 0; j--)
    if (j < count) x[j] = substitute(&s, rows[j], x[j]);
  if (fans_add(w)) {
    UNROLL
    for (int j = 0; j < HELD_ROWS; j++)
      x[j] = AT(values, j < count ? j : 0) + x[j];
  }
  UNROLL
  for (int j = 0; j < HELD_ROWS; j++)
    if (j < count) AT(values, j) = x[j];
}

// The fans come first, in whole warps.
DC_INLINE int fan_items(const dc_operator *op, const dc_device_level *level) {
  return (level->fan_batch_count * op->lanes + 31) / 32 * 32;
}
DC_INLINE int vertex_items(const dc_operator *op, const dc_device_level *level) {
  return fan_items(op, level) + level->rim_count * (op->n - 1);
}

STEP void update_vertex_item(const dc_sweep *sweep, const dc_device_level *level, int item) {
  batch_work work = {}, *w = &work;
  w->sweep = sweep;
  w->n = sweep->op.n;
  w->lanes = sweep->op.lanes;
  w->lane = item % w->lanes;
  int batch = item / w->lanes, node = item - fan_items(&sweep->op, level), nodes = w->n - 1;
  if (batch < level->fan_batch_count) {
    const int32_t *first = sweep->op.fans.first_row + batch;
    if (first[1] - first[0] <= HELD_ROWS)
      solve_held_fan(w, first[0], first[1] - first[0]);
    else
      solve_fans(w, batch);
  } else if (LEVELLED && node >= 0 && node < level->rim_count * nodes) {
    update_rim(w, node / nodes, {node % nodes + 1, node % nodes + 2});
  }
}

#endif

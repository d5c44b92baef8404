// A block that read each input where it is used would wait for memory a dozen times in a row. So a
// thread asks for its inputs in three rounds, and holds them in registers until step/ uses them.
//
//   1. What needs only the batch's number: the batch's header, the fields, and the links.
//   2. What those point at: the neighbours' traces, the fans' values, and the coefficients.
//   3. In a curved or absorbing batch, what the vector's update needs, for which there was no room.
#ifndef DC_CUDA_HELD_H
#define DC_CUDA_HELD_H

#include "thread.h"

#include "step/traces.h"

// Compilers move no load across this, and it waits for none.
STEP void end_round(void) {
  __syncwarp();
}

// A thread has the scalar's nodes (i, LINE). The last line has none, but for one with the centroid.
STEP bool has_node(const batch_work *w, int i) {
  return LINE < w->n - 1 || (i == 0 && CELL == 0);
}
STEP int own_row(const batch_work *w, int i, int pitch) {
  return (LINE < w->n - 1 ? CELL * w->n * pitch + LINE : 3 * w->n * pitch) + i * pitch;
}

STEP void hold_nodes(const batch_work *w, const vec *scalar, int count, vec *held) {
  UNROLL
  for (int i = 0; i < count; i++)
    if (has_node(w, i)) held[i] = AT(scalar, own_row(w, i, w->n - 1));
}

STEP uint32_t own_link(const batch_work *w, int component) {
  return *(LINE ? neighbour_link(w, component, CELL) : corner_link(w, component, CELL));
}

// The array into which that link points.
STEP const real *across_of(const batch_work *w, int component) {
  return LINE ? w->old_traces + across_element(w, component, LINE)
              : (const real *)w->sweep->fan_values;
}

STEP void hold_half_edge(const batch_work *w, int component) {
  int half_edge = 3 * component + CELL, node = half_edge * w->n + LINE;
  w->held->share[component] = AT(rows_at(w, w->sweep->op.coefficients, w->batch.shares),
                                 w->batch.shares_vary ? node : half_edge);
  w->held->coupling[component] = AT(
      w->metric, w->batch.geometry == DC_CURVED ? dc_curved_coupling(w->n) + node
                                                : CELL * DC_CELL_METRIC + DC_COUPLING + component);
}

STEP void hold_rows(const batch_work *w, int first_row, int count, vec *held) {
  UNROLL
  for (int k = 0; k < count; k++)
    held[k] = AT(w->metric, first_row + k);
}

// All kinds take the same loads, since a branch would wait for the registers that it skips.
STEP void hold_own(const batch_work *w, bool curved, bool absorbing) {
  bool by_node = curved || absorbing;
  const vec *own = curved      ? &AT(w->metric, dc_curved_scalar(w->n) + own_row(w, 0, w->n - 1))
                   : absorbing ? &AT(w->layer, dc_vector_size(w->n) + own_row(w, 0, w->n - 1))
                               : &AT(w->metric, CELL * DC_CELL_METRIC);
  UNROLL
  for (int i = 0; i < w->n || i < DC_COUPLING; i++)
    if (by_node ? i < w->n && has_node(w, i) : i < DC_COUPLING)
      w->held->own[i] = AT(own, by_node ? i * (w->n - 1) : i);
}

// An absorbing triangle's constants, on their way to shared memory.
typedef struct {
  vec rows[3], mass[3];
} absorber_part;

STEP absorber_part read_absorber(const batch_work *w, bool absorbing) {
  absorber_part part = {};
  UNROLL
  for (int k = 0; k < 3; k++) {
    int row = 3 * w->n * k + OWN_LINE;
    if (absorbing && 3 * w->n * k < DC_HALF_EDGES && row < DC_HALF_EDGES)
      part.rows[k] = AT(w->metric, DC_STRAIGHT_SIZE + row);
    if (absorbing && LINE == 0) part.mass[k] = corner_mass(w, CELL, k);
  }
  return part;
}

STEP void stage_absorber(const batch_work *w, const absorber_part *part) {
  UNROLL
  for (int k = 0; k < 3; k++) {
    int row = 3 * w->n * k + OWN_LINE;
    if (3 * w->n * k < DC_HALF_EDGES && row < DC_HALF_EDGES)
      AT(w->held->absorber, row) = part->rows[k];
    if (LINE == 0) AT(w->held->corner_mass, dc_corner_entry(CELL, k)) = part->mass[k];
  }
}

// The second round. What is to wait in shared memory goes there after its end.
STEP void hold_inputs(const batch_work *w, const uint32_t links[2]) {
  held_inputs *held = w->held;
  bool extra = w->stages & DC_CORRECT, curved = w->batch.geometry == DC_CURVED,
       absorbing = w->batch.zone == DC_ABSORBING && !extra;
  int last = w->n - 1;
  vec before[DC_SPECIALISED_LINE] = {};
  held->across[0] = across_of(w, 0)[links[0]];
  held->across[1] = across_of(w, 1)[links[1]];
  end_round(); // or the wait for the links could become one for the loads below
  hold_half_edge(w, 0);
  hold_half_edge(w, 1);
  hold_rows(w, DC_SCALAR_METRIC, 1, &held->scalar_metric);
  if (LEVELLED) {
    held->mass_scaling = AT(pace_of(w), DC_MASS_SCALING);
    if (extra) held->weight = AT(pace_of(w), DC_WEIGHTS + w->sweep->level - 1);
    const vec *stored = extra ? &AT(saved_of(w), -dc_scalar_size(w->n)) : w->scalar;
    hold_nodes(w, stored, last, before);
    held->before = AT(stored, own_row(w, LINE < last ? last : 0, last));
  }
  hold_own(w, curved, absorbing);
  absorber_part part = read_absorber(w, absorbing);
  end_round();

  if (absorbing) stage_absorber(w, &part);

  UNROLL
  for (int i = 0; i < last; i++)
    if (LEVELLED && LINE < last) AT(w->operand, own_row(w, i, w->operand_pitch)) = before[i];
}

// The third round, of either kind.
STEP void hold_curved_line(const batch_work *w) {
  if (!w->held->holds) return;
  UNROLL
  for (int b = 0; b < w->n; b++)
    hold_rows(w, 3 * ((CELL * w->n + LINE) * w->n + b), 3, w->held->line[b]);
  end_round();
}

STEP void hold_absorbing_line(const batch_work *w) {
  if (!w->held->holds) return;
  held_inputs *held = w->held;
  hold_rows(w, CELL * DC_CELL_METRIC, DC_COUPLING, held->own);
  hold_rows(w, DC_STRAIGHT_SIZE + DC_HALF_EDGES + 4 * CELL, 4, held->edges);
  UNROLL
  for (int b = 0; b < w->n; b++) {
    held->line[b][0] = AT(w->layer, dc_vector_node(w->n, 0, CELL, LINE, b));
    held->line[b][1] = AT(w->layer, dc_vector_node(w->n, 1, CELL, LINE, b));
  }
  end_round();
}

#endif

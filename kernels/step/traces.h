// What neighbours tell each other. DC_DRIFT updates the vector as if nothing were shared, and the
// true inverse mass is the mass-orthogonal projection of that onto equal tangential components.
#ifndef DC_STEP_TRACES_H
#define DC_STEP_TRACES_H

#include "work.h"

// H_tn / H_tt at a node of a half-edge: how the normal component follows the tangential one.
STEP vec tilt_at(const batch_work *w, int component, int cell, int along) {
  if (w->batch.kind == DC_CURVED)
    return AT(w->metric, dc_curved_tilt(w->n) + (3 * component + cell) * w->n + along);
  real third = w->tables[dc_table_thirds(w->n) + along];
  vec at_vertex = AT(w->metric, cell * DC_CELL_METRIC + DC_TILT + component);
  return madd(at_vertex, splat(1 - third), splat(-third));
}

STEP void project_node(const batch_work *w, int component, int cell, int along) {
  const dc_sweep *sweep = w->sweep;
  int half_edge = 3 * component + cell;
  int64_t link = (w->index * 6 + half_edge) * w->lanes + w->lane;
  vec own = VECTOR(component, cell, along, 0);
  if (along == 0) {
    VECTOR(component, cell, 0, 0) =
        own + gather((const real *)sweep->fan_values, sweep->op.corner + link);
    return;
  }
  vec other =
      gather((const real *)sweep->old_traces + along * w->lanes, sweep->op.neighbour + link);
  int share = w->batch.shares_vary ? half_edge * w->n + along : half_edge;
  vec change = (other - own) * *rows_at(w, sweep->op.coefficients, w->batch.shares + share);
  VECTOR(component, cell, along, 0) = own + change;
  vec *normal = &VECTOR(1 - component, cell, 0, along);
  *normal = madd(change, tilt_at(w, component, cell, along), *normal);
}

STEP void project_vector(const batch_work *w) {
  FOR_EACH_EDGE_NODE (component, cell, along)
    project_node(w, component, cell, along);
  BARRIER();
}

// Adds (dt H)⁻¹ change to the right-hand side of a micro-cell's vertex, which is kept in the work
// array: the fan's solve will turn it into the projection of that change.
STEP void defer_to_fan(const batch_work *w, int cell, const vec change[2]) {
  const vec *mass = rows_at(w, w->sweep->op.corner_mass, (w->index * 3 + cell) * 3);
  UNROLL
  for (int c = 0; c < 2; c++)
    WORK(c, cell, 0, 0) =
        madd(AT(mass, c), change[0], madd(AT(mass, c + 1), change[1], WORK(c, cell, 0, 0)));
}

STEP void lift_vector(const batch_work *w) {
  FOR_EACH_LINE (cell, line) {
    if (line > 0) continue;
    vec sampled[2] = {VECTOR(0, cell, 0, 0), VECTOR(1, cell, 0, 0)};
    for (int c = 0; c < 2; c++)
      VECTOR(c, cell, 0, 0) = WORK(c, cell, 0, 0) = splat(0);
    defer_to_fan(w, cell, sampled);
  }
}

STEP void write_traces(const batch_work *w) {
  vec *traces = rows_at(w, w->sweep->new_traces, w->index * dc_trace_size(w->n));
  FOR_EACH_EDGE_NODE (c, cell, along)
    AT(traces, (3 * c + cell) * w->n + along) =
        along ? VECTOR(c, cell, along, 0) : WORK(c, cell, 0, 0);
}

#endif

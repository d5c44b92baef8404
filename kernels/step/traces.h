// What neighbours tell each other. DC_DRIFT updates the vector as if nothing were shared, and the
// true inverse mass is the mass-orthogonal projection of that onto equal tangential components.
#ifndef DC_STEP_TRACES_H
#define DC_STEP_TRACES_H

#include "work.h"

// The vertex takes its update from the fan. At the other nodes the tangential component moves by
// its share towards the neighbour's, and the normal one follows by H_tn / H_tt of that.
STEP void project_half_edge(const batch_work *w, bool uniform, int component, int cell,
                            node_range nodes) {
  const dc_sweep *sweep = w->sweep;
  int half_edge = 3 * component + cell;
  int64_t link = (w->index * 6 + half_edge) * w->lanes + w->lane;
  if (nodes.first == 0)
    VECTOR(component, cell, 0, 0) =
        VECTOR(component, cell, 0, 0) +
        gather(locate((const real *)sweep->fan_values, sweep->op.corner + link), 0);
  fetch_ahead(w->ahead, DC_IN_PROJECTION);
  scattered traces = locate((const real *)sweep->old_traces, sweep->op.neighbour + link);
  const vec *shares = rows_at(w, sweep->op.coefficients, w->batch.shares);
  vec share = AT(shares, half_edge),
      tilt = AT(w->metric, cell * DC_CELL_METRIC + DC_TILT + component), slope = tilt + splat(1);
  UNROLL
  for (int along = nodes.first; along < nodes.end; along++) {
    if (along == 0) continue;
    vec own = VECTOR(component, cell, along, 0), *normal = &VECTOR(1 - component, cell, 0, along);
    vec change = (gather(traces, along * w->lanes) - own) *
                 (uniform ? share : AT(shares, half_edge * w->n + along));
    bool curved = !uniform && w->batch.kind == DC_CURVED;
    vec follows = curved ? AT(w->metric, dc_curved_tilt(w->n) + half_edge * w->n + along)
                         : madd(-slope, splat(third(w, along)), tilt);
    VECTOR(component, cell, along, 0) = own + change;
    *normal = madd(change, follows, *normal);
  }
}

STEP void project_vector(const batch_work *w, int cell) {
  if (w->batch.shares_vary) {
    project_half_edge(w, false, 0, cell, own_nodes(w->n));
    project_half_edge(w, false, 1, cell, own_nodes(w->n));
  } else {
    project_half_edge(w, true, 0, cell, own_nodes(w->n));
    project_half_edge(w, true, 1, cell, own_nodes(w->n));
  }
  BARRIER();
}

// Adds the mass times `change` to the right-hand side of a micro-cell's vertex, which is kept in
// the work array: the fan's solve will turn it into the projection of that change.
STEP void defer_to_fan(const batch_work *w, int cell, const vec change[2]) {
  const vec *mass = rows_at(w, w->sweep->op.corner_mass, (w->index * 3 + cell) * 3);
  UNROLL
  for (int c = 0; c < 2; c++)
    WORK(c, cell, 0, 0) =
        madd(AT(mass, c), change[0], madd(AT(mass, c + 1), change[1], WORK(c, cell, 0, 0)));
}

STEP void lift_vector(const batch_work *w, int cell) {
  FOR_EACH_LINE (line) {
    if (line > 0) continue;
    vec sampled[2] = {VECTOR(0, cell, 0, 0), VECTOR(1, cell, 0, 0)};
    UNROLL
    for (int c = 0; c < 2; c++)
      VECTOR(c, cell, 0, 0) = WORK(c, cell, 0, 0) = splat(0);
    defer_to_fan(w, cell, sampled);
  }
  BARRIER();
}

STEP void write_traces(const batch_work *w, int cell) {
  vec *traces = rows_at(w, w->sweep->new_traces, w->index * dc_trace_size(w->n));
  node_range nodes = own_nodes(w->n);
  UNROLL
  for (int c = 0; c < 2; c++) {
    UNROLL
    for (int along = nodes.first; along < nodes.end; along++)
      AT(traces, (3 * c + cell) * w->n + along) =
          along ? VECTOR(c, cell, along, 0) : WORK(c, cell, 0, 0);
  }
}

#endif

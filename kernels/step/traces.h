// What neighbours tell each other. DC_DRIFT updates the vector as if nothing were shared, and the
// true inverse mass is the mass-orthogonal projection of that onto equal tangential components.
#ifndef DC_STEP_TRACES_H
#define DC_STEP_TRACES_H

#include "work.h"

// Those of `nodes` that are not the vertex, RUN at a time.
// NOLINTBEGIN(bugprone-macro-parentheses): `start` is a name to declare
#define FOR_EACH_RUN(start, nodes)                                                                 \
  UNROLL_LINE                                                                                      \
  for (int start = (nodes).first ? (nodes).first : 1; start < (nodes).end; start += RUN)
// NOLINTEND(bugprone-macro-parentheses)

STEP int run_length(int start, node_range nodes) {
  return nodes.end - start < RUN ? nodes.end - start : RUN;
}

// From the start of a batch's traces.
STEP int tangent_element(const batch_work *w, int position, int lane) {
  return dc_tangent_element(w->n, w->lanes, RUN > 1, position, lane);
}

// From the first of the tangents across an edge, where this half-edge has the other component.
STEP int across_element(const batch_work *w, int component, int along) {
  return tangent_element(w, (1 - component) * (w->n - 1) + along - 1, 0);
}

// Where a half-edge finds its vertex among the fans' rows, and its neighbour among the traces.
STEP const uint32_t *corner_link(const batch_work *w, int component, int cell) {
  return w->sweep->op.corner + (w->index * 6 + 3 * component + cell) * w->lanes + w->lane;
}
STEP const uint32_t *neighbour_link(const batch_work *w, int component, int cell) {
  return w->sweep->op.neighbour + (w->index * 3 + dc_edge_of(component, cell)) * w->lanes + w->lane;
}

// What the nodes of a straight half-edge have in common. H_tn / H_tt is coupling - slope y / 3.
typedef struct {
  vec share, coupling, slope;
} half_edge_metric;

// The tangential component moves by its share towards the neighbour's, and the normal one follows
// by H_tn / H_tt of that.
STEP void project_node(const batch_work *w, bool uniform, const half_edge_metric *m, int component,
                       int cell, int along, vec across) {
  int node = (3 * component + cell) * w->n + along;
  const vec *shares = rows_at(w, w->sweep->op.coefficients, w->batch.shares);
  vec own = VECTOR(component, cell, along, 0), *normal = &VECTOR(1 - component, cell, 0, along);
  vec change = (across - own) * HELD(share[component], uniform ? m->share : AT(shares, node));
  vec follows = !uniform && w->batch.geometry == DC_CURVED
                    ? HELD(coupling[component], AT(w->metric, dc_curved_coupling(w->n) + node))
                    : nmadd(m->slope, splat(third(w, along)), m->coupling);
  VECTOR(component, cell, along, 0) = own + change;
  *normal = madd(change, follows, *normal);
}

// The vertex takes its update from the fan, or with levels its value.
STEP void project_half_edge(const batch_work *w, bool uniform, int component, int cell) {
  const dc_sweep *sweep = w->sweep;
  int half_edge = 3 * component + cell;
  node_range nodes = own_nodes(w->n);
  const uint32_t *corner = corner_link(w, component, cell);
  if (owns_vertex(w)) {
    vec solved =
        HELD(across[component], gather(locate((const real *)sweep->fan_values, corner), 0));
    VECTOR(component, cell, 0, 0) = LEVELLED ? solved : VECTOR(component, cell, 0, 0) + solved;
  }
  scattered edge = locate(w->old_traces, neighbour_link(w, component, cell));
  vec coupling =
      HELD(coupling[component], AT(w->metric, cell * DC_CELL_METRIC + DC_COUPLING + component));
  half_edge_metric metric = {AT(rows_at(w, sweep->op.coefficients, w->batch.shares), half_edge),
                             coupling, coupling + splat(1)};
  FOR_EACH_RUN (first, nodes) {
    vec across[RUN];
    gather_run(edge, across_element(w, component, first), run_length(first, nodes), across);
    UNROLL
    for (int k = 0; k < RUN; k++)
      if (first + k < nodes.end)
        project_node(w, uniform, &metric, component, cell, first + k,
                     HELD(across[component], across[k]));
  }
}

STEP void project_vector(const batch_work *w, int cell) {
  if (w->batch.shares_vary) {
    project_half_edge(w, false, 0, cell);
    project_half_edge(w, false, 1, cell);
  } else {
    project_half_edge(w, true, 0, cell);
    project_half_edge(w, true, 1, cell);
  }
  BARRIER();
}

STEP vec corner_mass(const batch_work *w, int cell, int entry) {
  return *rows_at(w, w->sweep->op.corner_mass,
                  w->index * DC_CORNER_SIZE + dc_corner_entry(cell, entry));
}

// Adds the mass times `change` to the right-hand side of a micro-cell's vertex, which is kept in
// the work array: the fan's solve will turn it into the projection of that change.
STEP void defer_to_fan(const batch_work *w, int cell, const vec mass[3], const vec change[2]) {
  UNROLL
  for (int c = 0; c < 2; c++)
    WORK(c, cell, 0, 0) =
        madd(mass[c], change[0], madd(mass[c + 1], change[1], WORK(c, cell, 0, 0)));
}

STEP void lift_vector(const batch_work *w, int cell) {
  if (owns_vertex(w)) {
    vec sampled[2] = {VECTOR(0, cell, 0, 0), VECTOR(1, cell, 0, 0)};
    UNROLL
    for (int c = 0; c < 2; c++)
      VECTOR(c, cell, 0, 0) = WORK(c, cell, 0, 0) = splat(0);
    vec mass[3] = {corner_mass(w, cell, 0), corner_mass(w, cell, 1), corner_mass(w, cell, 2)};
    defer_to_fan(w, cell, mass, sampled);
  }
  BARRIER();
}

STEP void write_traces(const batch_work *w, int cell) {
  real *traces = w->new_traces + w->index * dc_trace_size(w->n) * w->lanes;
  node_range nodes = own_nodes(w->n);
  UNROLL
  for (int c = 0; c < 2; c++) {
    if (owns_vertex(w)) *rows_at(w, traces, dc_vertex_term(w->n, c, cell)) = WORK(c, cell, 0, 0);
    FOR_EACH_RUN (first, nodes) {
      int count = run_length(first, nodes);
      vec run[RUN];
      UNROLL
      for (int k = 0; k < RUN; k++)
        run[k] = VECTOR(c, cell, k < count ? first + k : first, 0);
      scatter_run(traces + tangent_element(w, dc_tangent_node(w->n, c, cell, first), w->lane),
                  tangent_element(w, 0, 1), count, run);
    }
  }
}

#endif

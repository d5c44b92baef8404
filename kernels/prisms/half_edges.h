// What neighbouring columns tell each other, plane by plane. A vector does as in step/traces.h. A
// scalar takes the mean of its two sides by their masses, and at a vertex that of all around it.
#ifndef DC_PRISMS_HALF_EDGES_H
#define DC_PRISMS_HALF_EDGES_H

#include "work.h"

// Half-edge 0 of a micro-cell has the nodes [·][0], and half-edge 1 has [0][·].
STEP int edge_node(const column_work *w, int half_edge, int along) {
  return half_edge ? along : along * N;
}

// The row of what is shared there.
STEP int shared_row(const column_work *w, patch p, int half_edge, int along) {
  return (p.components - 1) * half_edge * NODES + edge_node(w, half_edge, along);
}

STEP int trace_element(const column_work *w, int position, int lane) {
  return dc_tangent_element(N, w->lanes, RUN > 1, position, lane);
}

// From a batch's first traces to those of a plane.
STEP int64_t traces_before(const column_work *w, int plane) {
  return (int64_t)dc_trace_plane(w->shape, plane) * dc_trace_size(N) * w->lanes;
}

STEP void project_vertex(const column_work *w, patch p, vec *e) {
  const dc_operator *op = &w->sweep->op;
  int64_t plane_size = (int64_t)(op->fans.row_count + 1) * w->lanes;
  const real *fans =
      (const real *)w->sweep->fan_values + dc_trace_plane(w->shape, p.plane) * plane_size;
  FOR_COMPONENTS(c, p.components) {
    const uint32_t *link = op->corner + (w->index * 6 + 3 * c + p.cell) * w->lanes + w->lane;
    scattered fan = locate(fans, link);
    vec solved = gather(fan, 0);
    if (c == 0) fetch_scattered(fan, dc_trace_plane(w->shape, 2 * w->shape.degree) * plane_size);
    ROW(e, c * NODES) = op->deepest ? solved : ROW(e, c * NODES) + solved;
  }
}

STEP void project_patch(const column_work *w, patch p) {
  vec *e = values_of(w, p);
  const vec *metric = metric_of_patch(w, p);
  project_vertex(w, p, e);
  fetch_above(w, p, e);
  FOR_COMPONENTS(half_edge, 2) {
    const uint32_t *link = w->sweep->op.neighbour +
                           (w->index * 3 + dc_edge_of(half_edge, p.cell)) * w->lanes + w->lane;
    scattered edge = locate(w->old_traces + traces_before(w, p.plane), link);
    fetch_scattered(edge, traces_before(w, 2 * w->shape.degree) +
                              trace_element(w, half_edge * (2 * N - 3), 0));
    UNROLL_LINE
    for (int first = 1; first < N; first += RUN) {
      int count = N - first < RUN ? N - first : RUN;
      vec across[RUN];
      gather_run(edge, trace_element(w, (1 - half_edge) * (N - 1) + first - 1, 0), count, across);
      FOR_COMPONENTS(k, RUN) {
        if (k >= count) continue;
        const vec *rows = &ROW(metric, dc_line_metric(N, p.components, half_edge, first + k));
        vec *own = &ROW(e, shared_row(w, p, half_edge, first + k));
        vec change = (across[k] - *own) * ROW(rows, 0);
        *own = *own + change;
        if (p.components == 1) continue;
        vec *normal = &ROW(e, (1 - half_edge) * NODES + edge_node(w, half_edge, first + k));
        *normal = madd(change, ROW(rows, 1), *normal);
      }
    }
  }
}

// The vertex is left to its fan, which takes the force there.
STEP void publish_patch(const column_work *w, patch p, const vec *force) {
  const vec *e = values_of(w, p);
  real *traces = w->new_traces +
                 (int64_t)w->index * w->sweep->op.trace_planes * dc_trace_size(N) * w->lanes +
                 traces_before(w, p.plane);
  fetch_rows(lanes_of(w, traces + traces_before(w, 2 * w->shape.degree), p.cell * 2 * N), 2 * N);
  FOR_COMPONENTS(c, p.components)
  *lanes_of(w, traces, dc_vertex_term(N, c, p.cell)) = ROW(force, c * NODES);
  FOR_COMPONENTS(half_edge, 2) {
    UNROLL_LINE
    for (int first = 1; first < N; first += RUN) {
      int count = N - first < RUN ? N - first : RUN;
      vec run[RUN];
      FOR_COMPONENTS(k, RUN)
      run[k] = ROW(e, shared_row(w, p, half_edge, k < count ? first + k : first));
      scatter_run(traces + trace_element(w, dc_tangent_node(N, half_edge, p.cell, first), w->lane),
                  trace_element(w, 0, 1), count, run);
    }
  }
}

// Adds to the force at the vertex what the fan will turn into the projection of this change.
STEP void defer_change(const column_work *w, patch p, const vec change[2], vec *force) {
  const vec *mass = &ROW(metric_of_patch(w, p), dc_corner_metric(N, p.components));
  FOR_COMPONENTS(c, p.components)
  FOR_COMPONENTS(k, p.components)
  ROW(force, c * NODES) = madd(ROW(mass, c + k), change[k], ROW(force, c * NODES));
}

// For a field that was sampled cell by cell.
STEP void lift_patch(const column_work *w, patch p, vec *force) {
  vec *e = values_of(w, p), sampled[2];
  FOR_COMPONENTS(c, p.components) {
    sampled[c] = ROW(e, c * NODES);
    ROW(e, c * NODES) = ROW(force, c * NODES) = splat(0);
  }
  defer_change(w, p, sampled, force);
}

#endif

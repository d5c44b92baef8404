// The update of e: dt M⁻¹ times its force, at each node by itself. The next sweep projects it.
#ifndef DC_PRISMS_DRIFT_H
#define DC_PRISMS_DRIFT_H

#include "couplings.h"
#include "curls.h"
#include "media.h"

// A shared vertex is left to its fan.
STEP void push_patch(const column_work *w, patch p, bool shared, const vec *force) {
  const vec *metric = metric_of_patch(w, p);
  vec *e = values_of(w, p);
  FOR_NODES(node) {
    if (shared && node == 0) continue;
    if (p.components == 1) {
      ROW(e, node) = madd(ROW(metric, node), ROW(force, node), ROW(e, node));
      continue;
    }
    vec f[2] = {read_once(&ROW(force, node)), read_once(&ROW(force, NODES + node))};
    vec coupling = read_once(&ROW(metric, 3 * node + 1));
    FOR_COMPONENTS(c, 2)
    ROW(e, c * NODES + node) = madd(ROW(metric, 3 * node + 2 * c), f[c],
                                    madd(coupling, f[1 - c], ROW(e, c * NODES + node)));
  }
}

// With DC_DRIFT, `force` holds the transposed curl of the operand.
STEP void update_e(const column_work *w, patch p, bool shared, vec *force) {
  if (w->stages & DC_CLEAR) {
    ROLLED
    for (int row = 0; row < p.components * NODES; row++)
      ROW(values_of(w, p), row) = splat(0);
  }
  if (w->stages & DC_DRIFT) {
    fetch_states_above(w, p);
    if (plane_is_loaded(w, DC_VECTOR, p.plane)) add_loads_to(w, p, DC_LOAD_REST, force);
    if (is_first_sweep(w) && ((shared && is_absorbing(w)) || has_medium(w, p)))
      respond_to_e(w, p, force);
    push_patch(w, p, shared, force);
  }
  if (shared && (w->stages & DC_LIFT)) lift_patch(w, p, force);
  if (shared && (w->stages & DC_PUBLISH)) publish_patch(w, p, force);
}

// A vector e is driven by the scalar h of its own plane, and in Maxwell by the slope of the others.
STEP void drift_vector(const column_work *w, int k, int plane, int cell) {
  patch e = {DC_VECTOR, 2, plane, cell}, h = {DC_SCALAR, 1, plane, cell};
  vec *force = vector_slot(w, k, cell);
  FOR_COMPONENTS(c, 2) {
    if (!(w->stages & DC_DRIFT)) continue;
    vec nodes[DC_MAX_PRISM_CELL];
    if (!w->shape.acoustic) slope_of_h(w, k, cell, c, nodes);
    if (!w->shape.acoustic && is_stretched(w, plane)) stretch_slope(w, plane, cell, c, true, nodes);
    force_on_vector(w, slot_of(w, h), c, nodes, force);
  }
  update_e(w, e, true, force);
}

STEP void drift_e_z(const column_work *w, int k, int cell) {
  patch e = {DC_VECTOR, 1, b_plane(w, k), cell}, h = {DC_SCALAR, 2, e.plane, cell};
  vec *force = vector_slot(w, k, cell);
  if (w->stages & DC_DRIFT) force_on_scalar(w, slot_of(w, h), force);
  update_e(w, e, true, force);
}

STEP void drift_v_z(const column_work *w, int k, int cell) {
  patch e = {DC_VECTOR, 1, a_plane(w, k), cell};
  vec nodes[DC_MAX_PRISM_CELL], *force = vector_slot(w, k, cell);
  if (w->stages & DC_DRIFT) {
    const vec *weights = &ROW(frames_of(w, false, cell), DC_NODE_WEIGHT);
    slope_of_h(w, k, cell, 0, nodes);
    if (is_stretched(w, e.plane)) stretch_slope(w, e.plane, cell, 0, true, nodes);
    FOR_NODES(node)
    ROW(force, node) = ROW(weights, node * DC_FRAME_SIZE) * nodes[node];
  }
  update_e(w, e, false, force);
}

#endif

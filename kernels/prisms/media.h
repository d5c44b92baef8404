// Conductivities, poles and impedance walls. Each acts at a node by itself, through the field's
// value before the step. See poles.h.
#ifndef DC_PRISMS_MEDIA_H
#define DC_PRISMS_MEDIA_H

#include "half_edges.h"
#include "pml.h"

STEP bool has_medium(const column_work *w, patch p) {
  return w->planes[p.plane].medium[p.field] >= 0;
}
STEP const vec *gains_of_patch(const column_work *w, patch p) {
  return &ROW(w->coefficients, w->planes[p.plane].medium[p.field]);
}

// Array `index` of the medium's state, which is laid out like the plane's field.
STEP vec *medium_state(const column_work *w, patch p, int index) {
  return &ROW(w->state[DC_RESPONSE],
              w->planes[p.plane].poles[p.field] + (3 * index + p.cell) * p.components * NODES);
}

// Moves the poles of one row on, and gives drain × y + reach × Σ s.
STEP vec drained_by_medium(const column_work *w, patch p, const vec *gains, int row, vec y) {
  vec sum = splat(0);
  ROLLED
  for (int pole = 0; pole < w->planes[p.plane].pole_count[p.field]; pole++) {
    const vec *section = &ROW(gains, dc_pole_gains(pole));
    vec *s = &ROW(medium_state(w, p, 2 * pole), row),
        *Q = &ROW(medium_state(w, p, 2 * pole + 1), row);
    vec old = *s, charge = *Q;
    *s = nmadd(ROW(section, DC_RESTORING), charge,
               madd(ROW(section, DC_INPUT), y, nmadd(ROW(section, DC_DECAY), old, old)));
    *Q = charge + madd(ROW(section, DC_DIRECT), y, old);
    sum = sum + old;
  }
  return madd(ROW(gains, DC_REACH), sum, ROW(gains, DC_DRAIN) * y);
}

STEP void add_medium_force(const column_work *w, patch p, const node_frame *f, int node,
                           const vec seen[2], vec *force) {
  const vec *gains = gains_of_patch(w, p);
  vec drained[2], u[2], added[2];
  FOR_COMPONENTS(c, p.components)
  drained[c] = drained_by_medium(w, p, gains, c * NODES + node, seen[c]);
  if (p.components == 2) {
    to_cartesian(f, drained, u);
    to_force(f, u, added);
  } else {
    added[0] = f->weight * drained[0];
  }
  FOR_COMPONENTS(c, p.components)
  ROW(force, c * NODES + node) = ROW(force, c * NODES + node) + added[c];
  const vec *walls = &ROW(gains, dc_pole_gains(w->planes[p.plane].pole_count[p.field]));
  FOR_COMPONENTS(half_edge, 2) {
    int c = (p.components - 1) * half_edge, along = half_edge ? node : node / N;
    if (half_edge ? node < N : node % N == 0)
      ROW(force, c * NODES + node) = nmadd(ROW(walls, (2 * p.cell + half_edge) * N + along),
                                           seen[c], ROW(force, c * NODES + node));
  }
}

// The side PML changes e, and a medium adds to its force. Both start from the same e.
STEP void respond_to_e(const column_work *w, patch p, vec *force) {
  bool dual = dc_is_dual(w->shape, p.field, p.plane);
  const vec *frames = frames_of(w, dual, p.cell);
  vec *e = values_of(w, p);
  ROLLED
  for (int node = 0; node < NODES; node++) {
    node_frame f = frame_at(w, frames, node);
    vec own[2] = {ROW(e, node), ROW(e, (p.components - 1) * NODES + node)};
    vec seen[2] = {own[0], own[1]}, change[2];
    if (dual && is_absorbing(w)) {
      absorb_e(w, p, &f, &ROW(side_states(w, p), node), own, seen, change);
      if (node == 0) defer_change(w, p, change, force);
      FOR_COMPONENTS(c, p.components)
      if (node) ROW(e, c * NODES + node) = own[c] + change[c];
    }
    if (has_medium(w, p)) add_medium_force(w, p, &f, node, seen, force);
  }
}

// Turns the kick of h into the change of half a step. Both halves take the same part from the
// medium, which must outlast a pause.
STEP void respond_to_h(const column_work *w, patch p, vec *kick) {
  const vec *gains = gains_of_patch(w, p), *h = values_of(w, p);
  vec *change = medium_state(w, p, 2 * w->planes[p.plane].pole_count[p.field]);
  ROLLED
  for (int row = 0; row < p.components * NODES; row++) {
    if (w->stages & DC_CLOSE) ROW(change, row) = drained_by_medium(w, p, gains, row, ROW(h, row));
    ROW(kick, row) = madd(ROW(gains, DC_YIELD), ROW(kick, row), ROW(change, row));
  }
}

#endif

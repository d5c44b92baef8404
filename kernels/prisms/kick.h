// The update of h. Its kick is -dt/2 M⁻¹ times the force, and the stages use that as in
// step/scalar.h. The force's slot ends with the operand of the drift.
//
// The rest of a load and the stretch along z stay out of a saved kick. So a plane that has either
// takes a second force, in the spare slots.
#ifndef DC_PRISMS_KICK_H
#define DC_PRISMS_KICK_H

#include "couplings.h"
#include "curls.h"
#include "media.h"

STEP bool has_second_force(const column_work *w, int plane) {
  return (dc_is_b_plane(plane) && is_stretched(w, plane) && is_first_sweep(w)) ||
         plane_is_loaded(w, DC_SCALAR, plane);
}

STEP void add_weighted_nodes(const column_work *w, int cell, const vec *nodes, vec *force) {
  const vec *weights = &ROW(frames_of(w, false, cell), DC_NODE_WEIGHT);
  FOR_NODES(node)
  ROW(force, node) = madd(ROW(weights, node * DC_FRAME_SIZE), nodes[node], ROW(force, node));
}

STEP void add_stretch_to(const column_work *w, patch p, vec *second) {
  ROLLED
  for (int c = 0; c < p.components; c++) {
    vec nodes[DC_MAX_PRISM_CELL], *rows = &ROW(second, c * NODES);
    slope_of_e(w, p.plane / 2 - w->layer * w->shape.degree, p.cell, c, nodes);
    FOR_NODES(node)
    ROW(rows, node) = nodes[node];
    stretch_slope(w, p.plane, p.cell, c, w->stages & DC_OPEN, nodes);
    const vec *weights = &ROW(frames_of(w, false, p.cell), DC_NODE_WEIGHT);
    FOR_NODES(node) {
      vec added = nodes[node] - ROW(rows, node);
      ROW(rows, node) = w->shape.acoustic ? ROW(weights, node * DC_FRAME_SIZE) * added : added;
    }
  }
}

// Completes the force that the curl has left in the slot.
STEP void end_force(const column_work *w, patch p) {
  const vec *metric = metric_of_patch(w, p);
  vec *force = slot_of(w, p), *second = slot_in(w, w->spare, p, p.cell);
  if (has_second_force(w, p.plane)) {
    if (p.components == dc_sloped_components(w->shape) && is_stretched(w, p.plane)) {
      add_stretch_to(w, p, second);
    } else {
      ROLLED
      for (int row = 0; row < p.components * NODES; row++)
        ROW(second, row) = splat(0);
    }
    if (plane_is_loaded(w, DC_SCALAR, p.plane)) {
      add_loads_to(w, p, DC_LOAD_FALL, force);
      add_loads_to(w, p, DC_LOAD_REST, second);
    }
    show_lines(w, p.components, metric, second);
  }
  show_lines(w, p.components, metric, force);
}

// A batch's saved kicks are laid out like its h. The sweep may write the one of its slot.
STEP vec *saved_kick(const column_work *w, patch p, int slot) {
  return lanes_of(w, w->sweep->saved,
                  (int64_t)(w->batch.saved + slot) * dc_column_size(w->shape, DC_SCALAR) +
                      first_row_of(w, p));
}

STEP bool saves_kick(const column_work *w) {
  return (w->stages & DC_OPEN) ? w->batch.level > 0
                               : (w->stages & DC_CORRECT) && w->batch.level > w->sweep->level;
}

// Nearly every plane takes a whole step with nothing else to do, or an extra sweep. These two go
// from the force to the operand in one pass.
typedef enum { WHOLE_STEP, CORRECTION } kick_form;

STEP void kick_at_once(const column_work *w, patch p, kick_form form, bool saves) {
  const vec *metric = metric_of_patch(w, p);
  shown_lines lines = lines_around(w, w->work, p);
  vec *slot = slot_of(w, p), *h = values_of(w, p), weight = splat(0);
  vec *saved = saves ? saved_kick(w, p, w->sweep->slot) : NULL;
  const vec *before = form == CORRECTION ? saved_kick(w, p, w->sweep->slot - 1) : NULL;
  if (form == CORRECTION) weight = ROW(w->coefficients, DC_PACE_WEIGHTS + w->sweep->level - 1);
  FOR_LINE(i)
  FOR_LINE(j) {
    vec kicks[2];
    solve_node(w, p, &lines, metric, slot, i, j, kicks);
    FOR_COMPONENTS(c, p.components) {
      int row = c * NODES + i * N + j;
      if (saves) ROW(saved, row) = kicks[c];
      if (form == CORRECTION)
        ROW(slot, row) = weight * (kicks[c] - ROW(before, row));
      else
        ROW(slot, row) = ROW(h, row) = ROW(h, row) + kicks[c] + kicks[c];
    }
  }
}

STEP void kick_in_parts(const column_work *w, patch p) {
  vec *slot = slot_of(w, p), *h = values_of(w, p);
  const vec *second = slot_in(w, w->spare, p, p.cell);
  bool has_second = has_second_force(w, p.plane);
  ROLLED
  for (int k = 0; k <= (int)has_second; k++)
    solve_in_place(w, p, metric_of_patch(w, p), k ? w->spare : w->work);
  vec *saved = saves_kick(w) ? saved_kick(w, p, w->sweep->slot) : NULL;
  ROLLED
  for (int row = 0; row < p.components * NODES; row++) {
    if (saved) ROW(saved, row) = ROW(slot, row);
    if (has_second) ROW(slot, row) = ROW(slot, row) + ROW(second, row);
  }
  if (has_medium(w, p)) respond_to_h(w, p, slot);
  ROLLED
  for (int row = 0; row < p.components * NODES; row++) {
    vec own = ROW(h, row);
    if (w->stages & DC_CLOSE) own = own + ROW(slot, row);
    if (w->stages & DC_OPEN) own = own + ROW(slot, row);
    ROW(slot, row) = ROW(h, row) = own;
  }
}

STEP void kick_patch(const column_work *w, patch p) {
  unsigned halves = w->stages & (DC_CLOSE | DC_OPEN);
  fetch_above(w, p, is_first_sweep(w) ? values_of(w, p) : saved_kick(w, p, w->sweep->slot - 1));
  fetch_states_above(w, p);
  if (w->stages & DC_CORRECT) {
    kick_at_once(w, p, CORRECTION, saves_kick(w));
  } else if (halves == (DC_CLOSE | DC_OPEN) && !has_medium(w, p) && !has_second_force(w, p.plane)) {
    kick_at_once(w, p, WHOLE_STEP, saves_kick(w));
  } else if (halves) {
    kick_in_parts(w, p);
  } else {
    ROLLED
    for (int row = 0; row < p.components * NODES; row++)
      ROW(slot_of(w, p), row) = ROW(values_of(w, p), row);
  }
}

#endif

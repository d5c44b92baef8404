// The fused step on prisms: all that happens to one batch of columns in one sweep.
//
// It goes from the floor up, a layer at a time. The curl reaches a layer's highest plane, but that
// plane's kick and drift wait for the layer above. So a layer before the first has only a curl, and
// one after the last has only that plane.
#ifndef DC_PRISMS_COLUMN_H
#define DC_PRISMS_COLUMN_H

#include "drift.h"
#include "kick.h"

STEP bool takes_curl(const column_work *w) {
  return w->stages & (DC_CLOSE | DC_OPEN | DC_CORRECT);
}

// The layer's planes that are kicked and drift.
STEP int b_planes(const column_work *w) {
  return w->layer >= 0 && w->layer < w->shape.layers ? w->shape.degree : 0;
}
STEP int a_planes(const column_work *w) {
  return w->layer == w->shape.layers ? 1 : b_planes(w);
}

// For Maxwell's A planes, and for the B planes of sound.
STEP void curl_vector(const column_work *w, int k, int plane, int cell) {
  patch e = {DC_VECTOR, 2, plane, cell}, h = {DC_SCALAR, 1, plane, cell};
  if (w->stages & DC_PROJECT) project_patch(w, e);
  if (!takes_curl(w)) return;
  curl_of_vector(w, values_of(w, e), vector_slot(w, k, cell), slot_of(w, h));
  if (w->shape.acoustic) {
    vec nodes[DC_MAX_PRISM_CELL];
    slope_of_e(w, k, cell, 0, nodes);
    add_weighted_nodes(w, cell, nodes, slot_of(w, h));
  }
  end_force(w, h);
}

STEP void curl_e_z(const column_work *w, int k, int cell) {
  patch e = {DC_VECTOR, 1, b_plane(w, k), cell}, h = {DC_SCALAR, 2, e.plane, cell};
  if (w->stages & DC_PROJECT) project_patch(w, e);
  if (!takes_curl(w)) return;
  ROLLED
  for (int c = 0; c < 2; c++) {
    vec nodes[DC_MAX_PRISM_CELL], *force = &ROW(slot_of(w, h), c * NODES);
    slope_of_e(w, k, cell, c, nodes);
    FOR_NODES(node)
    ROW(force, node) = nodes[node];
  }
  add_curl_of_scalar(w, values_of(w, e), slot_of(w, h));
  end_force(w, h);
}

STEP void curl_layer(const column_work *w) {
  int degree = w->shape.degree, count = w->layer < 0 ? 1 : b_planes(w);
  FOR_CELLS(cell) {
    if (w->shape.acoustic) {
      FOR_PLANES(k, b_planes(w))
      curl_vector(w, k, b_plane(w, k), cell);
      continue;
    }
    FOR_PLANES(k, count)
    curl_vector(w, degree - count + 1 + k, a_plane(w, degree - count + 1 + k), cell);
    BARRIER();
    FOR_PLANES(k, b_planes(w))
    curl_e_z(w, k, cell);
  }
  BARRIER();
}

// Runs a statement for each patch of h that the layer kicks.
#define FOR_PATCHES_OF_H(p, statement)                                                             \
  do {                                                                                             \
    FOR_CELLS(cell) {                                                                              \
      FOR_PLANES(k, b_planes(w)) {                                                                 \
        patch p = {DC_SCALAR, dc_sloped_components(w->shape), b_plane(w, k), cell};                \
        statement;                                                                                 \
      }                                                                                            \
      FOR_PLANES(k, w->shape.acoustic ? 0 : a_planes(w)) {                                         \
        patch p = {DC_SCALAR, 1, a_plane(w, k), cell};                                             \
        statement;                                                                                 \
      }                                                                                            \
    }                                                                                              \
    BARRIER();                                                                                     \
  } while (0)

// Between Bloch walls, multiplies a force by its micro-cell's phase for the sign 1, and an operand
// by the conjugate for -1. See bloch.h.
STEP void turn_slot(const column_work *w, patch p, int sign) {
  const vec *phase = &ROW(w->coefficients, DC_PHASES_OF_CELLS + 2 * p.cell);
  vec sine = sign < 0 ? -ROW(phase, 1) : ROW(phase, 1);
  int sets = (sign > 0 ? has_second_force(w, p.plane) : keeps_operand(w)) ? 2 : 1;
  ROLLED
  for (int set = 0; set < sets; set++) {
    vec *slot = slot_in(w, set ? w->spare : w->work, p, p.cell);
    ROLLED
    for (int row = 0; row < dc_slot_size(N, p.components); row++)
      turn_twins(&ROW(slot, row), ROW(phase, 0), sine);
  }
}

STEP void absorb_operands(const column_work *w) {
  if (!w->shape.acoustic && (w->stages & DC_OPEN)) {
    FOR_PATCHES_OF_H(p, if (p.components == 2) take_moments(w, p));
    FOR_PATCHES_OF_H(p, if (p.components == 2) damp_rough_part(w, p));
  }
  FOR_PATCHES_OF_H(p, p.components == 2 ? begin_stretching_vector(w, p)
                                        : stretch_scalar_operand(w, p));
  if (!w->shape.acoustic) FOR_PATCHES_OF_H(p, if (p.components == 2) end_stretching_vector(w, p));
}

STEP void kick_layer(const column_work *w) {
  bool has_phases = w->sweep->op.responses[w->batch.response].kind.has_phases;
  if (has_phases && takes_curl(w)) FOR_PATCHES_OF_H(p, turn_slot(w, p, 1));
  FOR_PATCHES_OF_H(p, kick_patch(w, p));
  if (!(w->stages & DC_DRIFT)) return;
  if (is_absorbing(w)) absorb_operands(w);
  if (has_phases) FOR_PATCHES_OF_H(p, turn_slot(w, p, -1));
}

STEP void drift_layer(const column_work *w) {
  FOR_CELLS(cell) {
    FOR_PLANES(k, b_planes(w))
    if (w->shape.acoustic)
      drift_vector(w, k, b_plane(w, k), cell);
    else
      drift_e_z(w, k, cell);
    FOR_PLANES(k, a_planes(w)) {
      if (w->shape.acoustic)
        drift_v_z(w, k, cell);
      else
        drift_vector(w, k, a_plane(w, k), cell);
      if (k == 0 && b_planes(w) && (w->stages & DC_DRIFT)) carry_slope_of_h(w, cell);
    }
  }
  BARRIER();
}

STEP void sweep_layers(column_work *w) {
  w->ring = 0;
  ROLLED
  for (w->layer = -1; w->layer <= w->shape.layers; w->layer++) {
    if (takes_curl(w) || (w->stages & DC_PROJECT)) curl_layer(w);
    if (takes_curl(w) || (w->stages & DC_DRIFT)) kick_layer(w);
    if (w->stages & (DC_CLEAR | DC_PUBLISH)) drift_layer(w);
    w->ring = ring_place(w, w->shape.degree);
  }
}

// A batch with taps pauses for them, which changes no bit.
STEP void sweep_columns(column_work *w) {
  unsigned stages = w->sweep->stages;
  bool records = w->batch.tapped && (stages & DC_RECORD);
  ROLLED
  for (int part = 0; part <= (int)records; part++) {
    w->stages = !records ? stages : part ? stages & ~(unsigned)DC_ARRIVE : stages & DC_ARRIVE;
    sweep_layers(w);
    if (!records || part) continue;
    read_column_taps(w);
    BARRIER();
  }
}

#endif

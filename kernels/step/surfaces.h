// Sheets and the walls of conductors. From the end of a drift to the end of the next projection, a
// node of a surface holds the v of surface.h, and otherwise the vector itself. Few triangles have
// surfaces, so the loops here stay rolled.
#ifndef DC_STEP_SURFACES_H
#define DC_STEP_SURFACES_H

#include "respond.h"
#include "work.h"

STEP bool has_surfaces(const batch_work *w) {
  return w->response && !w->even && w->response->surfaces;
}

typedef struct {
  int side, component;
  vec *e[2], *state;
  const vec *gains;
} surface_node;

// Its state is null if the half-edge has no surface.
STEP surface_node surface_node_at(const batch_work *w, int cell, int component, int along) {
  const dc_response *r = w->response;
  int side = dc_edge_of(component, cell), a = component ? 0 : along, b = component ? along : 0,
      index = dc_surface_node(r, w->n, side, component, along);
  surface_node node = {side,
                       component,
                       {&VECTOR(0, cell, a, b), &VECTOR(1, cell, b, a)},
                       r->surfaces >> side & 1 ? &AT(w->poles, dc_surface_state(r, w->n, index))
                                               : NULL,
                       &AT(w->gains, dc_surface_gains(r, w->n, index))};
  return node;
}

STEP vec jump_at(const batch_work *w, surface_node node, const vec v[2], vec hidden) {
  return nmadd(AT(node.gains, DC_SURFACE_R), v[0],
               nmadd(AT(node.gains, DC_SURFACE_R + 1), v[1], hidden));
}

// Turns v into e. At the vertex, the two half-edges are taken in the reverse of their order below.
STEP void reveal_jumps(const batch_work *w, int cell) {
  if (!has_surfaces(w)) return;
  ROLLED
  for (int c = 1; c >= 0; c--)
    FOR_EACH_LINE (along) {
      surface_node node = surface_node_at(w, cell, c, along);
      if (!node.state) continue;
      vec v[2] = {*node.e[0], *node.e[1]};
      AT(node.state, DC_SHOWN) = v[0];
      AT(node.state, DC_SHOWN + 1) = v[1];
      VECTOR(c, cell, along, 0) += jump_at(w, node, v, AT(node.state, DC_HIDDEN));
    }
  BARRIER();
}

// Moves a channel's states on from its sum x. Gives its change of polarisation in the step, but for
// the part that is in the mass.
STEP vec drive_channel(const batch_work *w, surface_node node, int channel, vec x) {
  const dc_response *r = w->response;
  const vec *rows = &AT(w->gains, dc_channel_gains(r, w->n, node.side, channel));
  vec *state = &AT(node.state, dc_channel_state(r, channel)), phi = *state, y = x + phi;
  *state = madd(AT(rows, DC_KEEP), phi, AT(rows, DC_FEED) * x);
  vec current = madd(AT(rows, DC_CHANNEL_WEIGHT), *state - phi, AT(rows, DC_CHANNEL_DIRECT) * y);
  ROLLED
  for (int k = 0; k < r->channel_poles[channel]; k++) {
    pole_section section = section_of(w, &AT(rows, DC_CHANNEL_SIZE + k * DC_SECTION_SIZE));
    current = current + drive_node(&section, true, &AT(state, 1 + 2 * k), &AT(state, 2 + 2 * k), y);
  }
  return current;
}

STEP void add_column(const batch_work *w, surface_node node, int column, vec x, vec sums[3]) {
  UNROLL
  for (int k = 0; k < 3; k++)
    sums[k] = madd(AT(node.gains, DC_SURFACE_MATRIX + 3 * column + k), x, sums[k]);
}

// The drift has changed the node as if it had no surface, or has left the vertex's right-hand side
// in the work array. This turns either into that of v.
STEP void cross_surface(const batch_work *w, surface_node node, int cell, bool is_vertex) {
  bool fresh = w->stages & DC_CLEAR;
  vec v[2] = {fresh ? splat(0) : AT(node.state, DC_SHOWN),
              fresh ? splat(0) : AT(node.state, DC_SHOWN + 1)};
  vec hidden = fresh ? splat(0) : AT(node.state, DC_HIDDEN), jump = jump_at(w, node, v, hidden);
  vec e[2] = {node.component ? v[0] : v[0] + jump, node.component ? v[1] + jump : v[1]};
  vec sums[3] = {splat(0), splat(0), splat(0)};
  UNROLL
  for (int c = 0; c < 2; c++)
    add_column(w, node, c, is_vertex ? WORK(c, cell, 0, 0) : *node.e[c] - e[c], sums);
  int driven = w->stages & DC_CORRECT ? 0 : w->response->channels;
  ROLLED
  for (int k = 0; k < driven; k++) {
    vec x = k == DC_TANGENT ? madd(splat((real)0.5), jump, node.component ? v[1] : v[0])
            : k == DC_JUMP
                ? jump
                : madd(AT(node.gains, DC_SURFACE_P), e[0], AT(node.gains, DC_SURFACE_P + 1) * e[1]);
    add_column(w, node, 2 + k, drive_channel(w, node, k, x), sums);
  }
  AT(node.state, DC_HIDDEN) = hidden + sums[2];
  UNROLL
  for (int c = 0; c < 2; c++) {
    *node.e[c] = is_vertex ? v[c] : v[c] + sums[c];
    if (is_vertex) WORK(c, cell, 0, 0) = sums[c];
  }
}

STEP void cross_surfaces(const batch_work *w, int cell) {
  if (!has_surfaces(w)) return;
  ROLLED
  for (int c = 0; c < 2; c++)
    FOR_EACH_LINE (along) {
      surface_node node = surface_node_at(w, cell, c, along);
      if (node.state) cross_surface(w, node, cell, along == 0);
    }
  BARRIER();
}

#endif

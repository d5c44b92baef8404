// The PML on prisms. docs/prisms.md has its formulas, and says what each rule cures.
#ifndef DC_PRISMS_PML_H
#define DC_PRISMS_PML_H

#include "inner_lines.h"

// A patch's states in the next layer.
STEP void fetch_states_above(const column_work *w, patch p) {
  int plane = p.plane + 2 * w->shape.degree, sloped = dc_sloped_components(w->shape);
  if (plane >= dc_plane_count(w->shape)) return;
  int side = w->planes[plane].side_pml[p.field], vertical = w->planes[plane].vertical_pml;
  if (side >= 0) fetch_rows(&ROW(w->state[DC_LAYER], side + p.cell * 2 * NODES), 2 * NODES);
  if (vertical >= 0 && p.components == sloped)
    fetch_rows(&ROW(w->state[DC_LAYER], vertical + p.cell * sloped * NODES), sloped * NODES);
}

// ---- Floor and ceiling

STEP bool is_stretched(const column_work *w, int plane) {
  return w->planes[plane].vertical_pml >= 0;
}

// Divides component c of a derivative along z by 1 + σ_z / s. Without `advances`, the state stays.
STEP void stretch_slope(const column_work *w, int plane, int cell, int c, bool advances,
                        vec *nodes) {
  const real *table = w->tables + dc_plane_table(w->shape, plane);
  vec *psi = &ROW(w->state[DC_LAYER], w->planes[plane].vertical_pml +
                                          (cell * dc_sloped_components(w->shape) + c) * NODES);
  vec divisor = splat(table[0]), remembered = splat(is_first_sweep(w) ? table[0] : 0),
      rate = splat(table[1]), kept = splat(is_first_sweep(w) ? table[2] : 1);
  FOR_NODES(node) {
    vec old = ROW(psi, node);
    nodes[node] = nmadd(remembered, old, divisor * nodes[node]);
    if (advances) ROW(psi, node) = madd(rate, nodes[node], kept * old);
  }
}

// ---- Sides

typedef struct {
  vec p[2], q[2]; // ∂F/∂ξ and ∂F/∂η
  vec over_jacobian, weight;
} node_frame;

STEP node_frame frame_at(const column_work *w, const vec *frames, int node) {
  const vec *rows = &ROW(frames, node * DC_FRAME_SIZE);
  node_frame f = {{ROW(rows, DC_TANGENTS), ROW(rows, DC_TANGENTS + 1)},
                  {ROW(rows, DC_TANGENTS + 2), ROW(rows, DC_TANGENTS + 3)},
                  ROW(rows, DC_OVER_JACOBIAN),
                  ROW(rows, DC_NODE_WEIGHT)};
  return f;
}

STEP void to_cartesian(const node_frame *f, const vec e[2], vec u[2]) {
  u[0] = nmadd(f->p[1], e[1], f->q[1] * e[0]) * f->over_jacobian;
  u[1] = nmadd(f->q[0], e[0], f->p[0] * e[1]) * f->over_jacobian;
}

STEP void to_covariant(const node_frame *f, const vec u[2], vec e[2]) {
  e[0] = madd(f->p[0], u[0], f->p[1] * u[1]);
  e[1] = madd(f->q[0], u[0], f->q[1] * u[1]);
}

// The force of a Cartesian density, by the node's weight.
STEP void to_force(const node_frame *f, const vec u[2], vec force[2]) {
  vec scale = f->weight * f->over_jacobian;
  force[0] = nmadd(f->q[0], u[1], f->q[1] * u[0]) * scale;
  force[1] = nmadd(f->p[1], u[0], f->p[0] * u[1]) * scale;
}

STEP vec *side_states(const column_work *w, patch p) {
  return &ROW(w->state[DC_LAYER], w->planes[p.plane].side_pml[p.field] + p.cell * 2 * NODES);
}

// The stretched field is κ u + past. These give the past of a scalar, and move its states on.
STEP vec scalar_past(const column_work *w, const vec *states) {
  return madd(ROW(w->coefficients, DC_DAMPING + 1), ROW(states, 0), ROW(states, 0)) +
         ROW(states, NODES);
}
STEP void advance_scalar_states(const column_work *w, vec u, vec *states) {
  vec a = ROW(w->coefficients, DC_DAMPING), b = ROW(w->coefficients, DC_DAMPING + 1),
      fading = ROW(w->coefficients, DC_FADING), kept = is_first_sweep(w) ? fading : splat(1),
      phi = ROW(states, 0), sum = madd(a, u, u);
  ROW(states, NODES) =
      madd(fading * (b + b), is_first_sweep(w) ? sum + phi : sum, kept * ROW(states, NODES));
  ROW(states, 0) = madd(fading * (a + a), u, kept * phi);
}

// The past of a vector's Cartesian component d is its state.
STEP vec advanced_state(const column_work *w, int d, vec u, vec phi) {
  return madd(ROW(w->coefficients, DC_FED + d), u,
              is_first_sweep(w) ? ROW(w->coefficients, DC_KEPT + d) * phi : phi);
}

// Gives what a medium sees of e at a node, and the change that the new past asks of e.
STEP void absorb_e(const column_work *w, patch p, const node_frame *f, vec *states, const vec e[2],
                   vec seen[2], vec change[2]) {
  if (p.components == 1) {
    vec a = ROW(w->coefficients, DC_DAMPING), b = ROW(w->coefficients, DC_DAMPING + 1),
        past = scalar_past(w, states), once = madd(a, e[0], e[0]);
    seen[0] = madd(b, once, once) + past;
    advance_scalar_states(w, e[0], states);
    change[0] = (past - scalar_past(w, states)) * ROW(w->coefficients, DC_OVER_KAPPA_Z);
    return;
  }
  vec u[2], y[2], lost[2];
  to_cartesian(f, e, u);
  FOR_COMPONENTS(d, 2) {
    vec phi = ROW(states, d * NODES), next = advanced_state(w, d, u[d], phi);
    y[d] = madd(ROW(w->coefficients, DC_KAPPA + d), u[d], phi);
    lost[d] = (phi - next) * ROW(w->coefficients, DC_KAPPA + 1 - d);
    ROW(states, d * NODES) = next;
  }
  to_covariant(f, y, seen);
  to_covariant(f, lost, change);
}

// h is stepped as if there were no side PML, and what drives e is stretched.
STEP void stretch_scalar_operand(const column_work *w, patch p) {
  vec *g = slot_of(w, p), *states = side_states(w, p);
  ROLLED
  for (int node = 0; node < NODES; node++) {
    vec own = ROW(g, node);
    if (keeps_operand(w)) ROW(slot_in(w, w->spare, p, p.cell), node) = own;
    if (is_first_sweep(w)) own = own - scalar_past(w, &ROW(states, node));
    own = own * ROW(w->coefficients, DC_OVER_KAPPA_Z);
    advance_scalar_states(w, own, &ROW(states, node));
    ROW(g, node) = own;
  }
}

STEP const vec *stretching_metric(const column_work *w, int cell) {
  return &ROW(frames_of(w, false, 0), dc_frames_size(N) + cell * dc_cell_metric_size(N, 2));
}

// A vector's is a solve within the triangle, so it has two parts with a barrier between them.
STEP void begin_stretching_vector(const column_work *w, patch p) {
  const vec *g = slot_of(w, p), *states = side_states(w, p), *frames = frames_of(w, false, p.cell);
  vec *spare = slot_in(w, w->spare, p, p.cell);
  ROLLED
  for (int node = 0; node < NODES; node++) {
    node_frame f = frame_at(w, frames, node);
    vec own[2] = {ROW(g, node), ROW(g, NODES + node)}, u[2], force[2];
    to_cartesian(&f, own, u);
    FOR_COMPONENTS(d, 2) {
      u[d] = nmadd(ROW(w->coefficients, DC_KAPPA + d), u[d], u[d]);
      if (is_first_sweep(w)) u[d] = u[d] - ROW(states, d * NODES + node);
    }
    to_force(&f, u, force);
    FOR_COMPONENTS(c, 2)
    ROW(spare, c * NODES + node) = force[c];
  }
  show_lines(w, 2, stretching_metric(w, p.cell), spare);
}

STEP void end_stretching_vector(const column_work *w, patch p) {
  const vec *frames = frames_of(w, false, p.cell), *change = slot_in(w, w->spare, p, p.cell);
  vec *g = slot_of(w, p), *states = side_states(w, p);
  solve_in_place(w, p, stretching_metric(w, p.cell), w->spare);
  ROLLED
  for (int node = 0; node < NODES; node++) {
    node_frame f = frame_at(w, frames, node);
    vec own[2], u[2];
    FOR_COMPONENTS(c, 2)
    own[c] = ROW(g, c * NODES + node) = ROW(g, c * NODES + node) + ROW(change, c * NODES + node);
    to_cartesian(&f, own, u);
    FOR_COMPONENTS(d, 2)
    ROW(states, d * NODES + node) = advanced_state(w, d, u[d], ROW(states, d * NODES + node));
  }
}

// The part of a vector h that is no polynomial on its triangle is damped. The first function leaves
// a micro-cell's moments in its spare slot, and the second takes those of all three.
STEP void take_moments(const column_work *w, patch p) {
  enum { MOST = DC_MAX_PRISM_LINE * (DC_MAX_PRISM_LINE + 1) / 2 };
  const vec *h = slot_of(w, p), *frames = frames_of(w, false, p.cell);
  const real *weighted = w->tables + dc_polynomial_table(N, true, p.cell);
  vec moments[MOST][2], *spare = slot_in(w, w->spare, p, p.cell);
  UNROLL_LINE
  for (int k = 0; k < dc_polynomial_count(N); k++)
    moments[k][0] = moments[k][1] = splat(0);
  ROLLED
  for (int node = 0; node < NODES; node++) {
    node_frame f = frame_at(w, frames, node);
    vec own[2] = {ROW(h, node), ROW(h, NODES + node)}, u[2];
    to_cartesian(&f, own, u);
    UNROLL_LINE
    for (int k = 0; k < dc_polynomial_count(N); k++)
      FOR_COMPONENTS(d, 2)
    moments[k][d] = madd(splat(weighted[k * NODES + node]), u[d], moments[k][d]);
  }
  UNROLL_LINE
  for (int k = 0; k < dc_polynomial_count(N); k++)
    FOR_COMPONENTS(d, 2)
  ROW(spare, 2 * k + d) = moments[k][d];
}

STEP void damp_rough_part(const column_work *w, patch p) {
  enum { MOST = DC_MAX_PRISM_LINE * (DC_MAX_PRISM_LINE + 1) / 2 };
  const vec *frames = frames_of(w, false, p.cell), share = ROW(w->coefficients, DC_ROUGH_SHARE);
  const real *polynomials = w->tables + dc_polynomial_table(N, false, p.cell);
  vec moments[MOST][2], *g = slot_of(w, p), *h = values_of(w, p);
  UNROLL_LINE
  for (int k = 0; k < dc_polynomial_count(N); k++)
    FOR_COMPONENTS(d, 2)
  moments[k][d] = ROW(slot_in(w, w->spare, p, 0), 2 * k + d) +
                  ROW(slot_in(w, w->spare, p, 1), 2 * k + d) +
                  ROW(slot_in(w, w->spare, p, 2), 2 * k + d);
  ROLLED
  for (int node = 0; node < NODES; node++) {
    node_frame f = frame_at(w, frames, node);
    vec u[2] = {splat(0), splat(0)}, smooth[2];
    UNROLL_LINE
    for (int k = 0; k < dc_polynomial_count(N); k++)
      FOR_COMPONENTS(d, 2)
    u[d] = madd(splat(polynomials[k * NODES + node]), moments[k][d], u[d]);
    to_covariant(&f, u, smooth);
    FOR_COMPONENTS(c, 2) {
      vec own = ROW(g, c * NODES + node);
      ROW(h, c * NODES + node) = ROW(g, c * NODES + node) = madd(share, smooth[c] - own, own);
    }
  }
}

#endif

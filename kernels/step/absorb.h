// The absorbing layers' part in the updates of the scalar and of the vector.
#ifndef DC_STEP_ABSORB_H
#define DC_STEP_ABSORB_H

#include "traces.h"
#include "work.h"

// The absorber follows the metric, which only a batch with a response can have for each node.
STEP int absorber_row(const batch_work *w) {
  return w->response && w->batch.geometry == DC_CURVED ? dc_curved_size(w->n) : DC_STRAIGHT_SIZE;
}

// One of the absorber's numbers that its three micro-cells share.
STEP vec absorber(const batch_work *w, int row) {
  return STAGED(AT(w->held->absorber, row), AT(w->metric, absorber_row(w) + row));
}

// The trapezoidal rule for (s + σx) q = M⁻¹(load - C e) and (s + σy) h = s q, as an implicit half
// step and an explicit one.
STEP vec absorb_closing(const batch_work *w, vec *q, vec h, vec kick) {
  vec old = *q;
  *q = (old + kick) * absorber(w, DC_IMPLICIT);
  return (h + (*q - old)) * absorber(w, DC_IMPLICIT + 1);
}

STEP vec absorb_opening(const batch_work *w, vec *q, vec h, vec kick) {
  vec old = *q;
  *q = madd(old, absorber(w, DC_EXPLICIT), kick);
  return madd(h, absorber(w, DC_EXPLICIT + 1), *q - old);
}

// A levelled step would make the layers reflect at second order, unless it drifts with
// h - S dt (σx + σy) Δh - S dt² σx σy h. The step's change Δh is twice that since `whole`.
STEP vec absorbing_operand(const batch_work *w, vec whole, vec h) {
  return nmadd(absorber(w, DC_OPERAND_LAG), h - whole, absorber(w, DC_OPERAND_KEEP) * h);
}

// What an absorbing micro-cell's nodes share along a line of constant ξ, by Cartesian component.
typedef struct {
  vec u[2], s[2], q[2]; // ∂F/∂ξ = u - (η/3) s, and ∂F/∂η = q
  vec decay[2], scale;
} line_absorber;

STEP line_absorber absorber_along(const batch_work *w, int cell, int a) {
  const vec *edges = &AT(w->metric, absorber_row(w) + DC_HALF_EDGES + 4 * cell);
  line_absorber line;
  UNROLL
  for (int d = 0; d < 2; d++) {
    vec v = HELD(edges[2 + d], AT(edges, 2 + d));
    line.u[d] = HELD(edges[d], AT(edges, d));
    line.s[d] = line.u[d] + v;
    line.q[d] = nmadd(splat(third(w, a)), line.s[d], v);
    line.decay[d] = absorber(w, DC_EXPLICIT + d) * absorber(w, DC_IMPLICIT + d);
  }
  line.scale = (line.decay[0] - line.decay[1]) * absorber(w, DC_INVERSE_J);
  return line;
}

// With d = κ (u + φ) for the Cartesian u, the trapezoidal rule for (s + σx) d_x = (s + σy) u_x
// reads φx ← αx φx + (αx - αy) u_x with α = (1 - σ dt/2) / (1 + σ dt/2), and u gains what φ loses.
STEP void absorb_node(const batch_work *w, const line_absorber *line, int cell, int a, int b) {
  const vec *q = line->q;
  vec p[2], loss[2], scale = line->scale * splat(table(w, DC_TABLE_JACOBIAN, a, b));
  UNROLL
  for (int d = 0; d < 2; d++)
    p[d] = b ? nmadd(splat(third(w, b)), line->s[d], line->u[d]) : line->u[d];
  vec xi = VECTOR(0, cell, a, b), eta = VECTOR(1, cell, b, a);
  UNROLL
  for (int d = 0; d < 2; d++) {
    // J u_x for d = 0, and -J u_y for d = 1, where the difference of the decays changes sign too.
    vec cartesian = madd(q[1 - d], xi, -(p[1 - d] * eta));
    vec *phi = &AT(w->layer, dc_vector_node(w->n, d, cell, a, b)), old = HELD(line[b][d], *phi);
    vec next = madd(line->decay[d], old, scale * cartesian);
    *phi = next;
    loss[d] = old - next;
  }
  if (a == 0 && b == 0) {
    vec gain[2] = {madd(p[0], loss[0], p[1] * loss[1]), madd(q[0], loss[0], q[1] * loss[1])};
    vec mass[3];
    UNROLL
    for (int k = 0; k < 3; k++)
      mass[k] = STAGED(AT(w->held->corner_mass, dc_corner_entry(cell, k)), corner_mass(w, cell, k));
    defer_to_fan(w, cell, mass, gain);
  } else {
    VECTOR(0, cell, a, b) = madd(p[0], loss[0], madd(p[1], loss[1], xi));
    VECTOR(1, cell, b, a) = madd(q[0], loss[0], madd(q[1], loss[1], eta));
  }
}

STEP void absorb_line(const batch_work *w, int cell, int a) {
  line_absorber line = absorber_along(w, cell, a);
  UNROLL_LINE
  for (int b = 0; b < w->n; b++)
    absorb_node(w, &line, cell, a, b);
}

#endif

// Conductivities, poles and impedance walls. Each acts at a node by itself, through the field's
// value before the step; what it adds to the mass is in the metric. See response.h and poles.h.
#ifndef DC_STEP_RESPOND_H
#define DC_STEP_RESPOND_H

#include "absorb.h"
#include "work.h"

STEP bool is_lossy(const batch_work *w, dc_field field) {
  return w->response && w->response->lossy[field];
}

typedef struct {
  vec input, decay, restoring, direct;
  vec *s, *Q; // the second is null unless it is resonant
} pole;

STEP pole pole_of(const batch_work *w, dc_field field, int index) {
  const dc_response *r = w->response;
  const vec *rows = &AT(w->gains, dc_section_row(r, field, index));
  pole p = {AT(rows, DC_INPUT),
            AT(rows, DC_DECAY),
            AT(rows, DC_RESTORING),
            AT(rows, DC_DIRECT),
            &AT(w->poles, dc_pole_state(r, w->n, field, index)),
            index < r->resonant[field]
                ? &AT(w->poles, dc_pole_state(r, w->n, field, r->poles[field] + index))
                : NULL};
  return p;
}

// Most media have one pole at most. What there is of the first is looked up once, and has loops of
// its own, in which this is a constant.
typedef enum { NO_POLE, RELAXING, RESONANT, ANY_POLES } first_pole;

STEP first_pole first_pole_of(const batch_work *w, dc_field field) {
  return w->response->resonant[field] ? RESONANT : w->response->poles[field] ? RELAXING : NO_POLE;
}

// Moves the states of one number of the field on, and gives the old s.
STEP vec drive_pole(const batch_work *w, const pole *p, bool resonant, int row, vec y) {
  vec s = AT(p->s, row), change = nmadd(p->decay, s, p->input * y);
  if (resonant) {
    vec Q = AT(p->Q, row);
    change = nmadd(p->restoring, Q, change);
    AT(p->Q, row) = Q + madd(p->direct, y, s);
  }
  AT(p->s, row) = s + change;
  return s;
}

// The sum of the old s, from the pole `first` on.
STEP vec drive_poles(const batch_work *w, dc_field field, int first, int row, vec y) {
  vec sum = splat(0);
  ROLLED
  for (int k = first; k < w->response->poles[field]; k++) {
    pole p = pole_of(w, field, k);
    sum = sum + drive_pole(w, &p, p.Q != NULL, row, y);
  }
  return sum;
}

// ---- The scalar. Both halves of its step take the same change from the medium.

typedef struct {
  pole first; // unless the kind is ANY_POLES
  const vec *gains;
  vec *paused, *stretched;
  int stride; // of the gains, from node to node
  first_pole kind;
  bool lossy;
} scalar_medium;

STEP void no_scalar_medium(const batch_work *w, scalar_medium *m) {
  m->lossy = false;
  m->kind = ANY_POLES;
  m->gains = m->paused = m->stretched = w->poles;
  m->stride = 0;
}

// Any kind but ANY_POLES is for even media with no more poles than it says.
STEP void find_scalar_medium(const batch_work *w, first_pole kind, scalar_medium *m) {
  const dc_response *r = w->response;
  m->lossy = true;
  m->kind = kind;
  if (kind == RELAXING || kind == RESONANT) m->first = pole_of(w, DC_SCALAR, 0);
  m->gains = &AT(w->gains, dc_scalar_gains(r, 0));
  m->stride = kind == ANY_POLES && r->nodal[DC_SCALAR] ? DC_GAINS : 0;
  m->paused = &AT(w->poles, dc_scalar_state(r, w->n, DC_PAUSED));
  m->stretched = &AT(w->poles, dc_scalar_state(r, w->n, DC_STRETCHED));
}

STEP vec medium_change(const batch_work *w, const scalar_medium *m, unsigned stages, int row,
                       vec h) {
  if (!(stages & DC_CLOSE)) return AT(m->paused, row);
  const vec *gains = &AT(m->gains, row * m->stride);
  vec change = AT(gains, DC_DRAIN) * h;
  if (m->kind != NO_POLE)
    change = madd(AT(gains, DC_REACH),
                  m->kind == ANY_POLES ? drive_poles(w, DC_SCALAR, 0, row, h)
                                       : drive_pole(w, &m->first, m->kind == RESONANT, row, h),
                  change);
  if (!(stages & DC_OPEN)) AT(m->paused, row) = change;
  return change;
}

// In a layer, the medium is kicked by the change that a lossless scalar would have had.
STEP vec stretched_kick(const batch_work *w, const scalar_medium *m, unsigned half, int row, vec *q,
                        vec kick) {
  vec old = AT(m->stretched, row),
      next = half == DC_CLOSE ? absorb_closing(w, q, old, kick) : absorb_opening(w, q, old, kick);
  AT(m->stretched, row) = next;
  return next - old;
}

// ---- The vector

STEP void add_to_vertex(const batch_work *w, int cell, const vec change[2]) {
  vec mass[3] = {corner_mass(w, cell, 0), corner_mass(w, cell, 1), corner_mass(w, cell, 2)};
  defer_to_fan(w, cell, mass, change);
}

STEP vec *component_at(const batch_work *w, int component, int cell, int a, int b) {
  return component ? &VECTOR(1, cell, b, a) : &VECTOR(0, cell, a, b);
}

STEP void drive_line(const batch_work *w, const pole *p, bool resonant, int c, int cell, int a,
                     vec reach, const vec *y, vec *change) {
  UNROLL_LINE
  for (int b = 0; b < w->n; b++)
    change[b] = madd(reach, drive_pole(w, p, resonant, dc_vector_node(w->n, c, cell, a, b), y[b]),
                     change[b]);
}

// Where the medium is the same at all nodes and in all directions, each component goes by itself.
STEP void respond_evenly(const batch_work *w, first_pole kind, int cell) {
  const vec *gains = &AT(w->gains, dc_vector_gains(w->response, w->n, 0));
  vec drain = AT(gains, DC_DRAIN), reach = AT(gains, DC_REACH);
  int poles = w->response->poles[DC_VECTOR];
  pole first;
  if (kind != NO_POLE) first = pole_of(w, DC_VECTOR, 0);
  FOR_EACH_LINE (a) {
    vec vertex[2];
    UNROLL
    for (int c = 0; c < 2; c++) {
      vec y[DC_MAX_LINE], change[DC_MAX_LINE];
      y[0] = *component_at(w, c, cell, a, 0);
      change[0] = drain * y[0];
      UNROLL_LINE
      for (int b = 1; b < w->n; b++) {
        y[b] = *component_at(w, c, cell, a, b);
        change[b] = drain * y[b];
      }
      if (kind != NO_POLE) drive_line(w, &first, kind == RESONANT, c, cell, a, reach, y, change);
      ROLLED
      for (int k = 1; kind != NO_POLE && k < poles; k++) {
        pole p = pole_of(w, DC_VECTOR, k);
        drive_line(w, &p, kind == RESONANT && p.Q, c, cell, a, reach, y, change);
      }
      vertex[c] = change[0];
      UNROLL_LINE
      for (int b = 0; b < w->n; b++)
        if (a || b) *component_at(w, c, cell, a, b) = y[b] + change[b];
    }
    if (a == 0) add_to_vertex(w, cell, vertex);
  }
}

// In a layer the medium sees e + dFᵀφ.
STEP void add_stretch(const batch_work *w, const line_absorber *line, int cell, int a, int b,
                      vec y[2]) {
  UNROLL
  for (int d = 0; d < 2; d++) {
    vec phi = AT(w->layer, dc_vector_node(w->n, d, cell, a, b));
    y[0] = madd(nmadd(splat(third(w, b)), line->s[d], line->u[d]), phi, y[0]);
    y[1] = madd(line->q[d], phi, y[1]);
  }
}

STEP void change_at_node(const batch_work *w, int cell, int a, int b, const vec y[2],
                         vec change[2]) {
  int node = dc_vector_node(w->n, 0, cell, a, b);
  const vec *gains = &AT(w->gains, dc_vector_gains(w->response, w->n, node));
  const vec sums[2] = {drive_poles(w, DC_VECTOR, 0, node, y[0]),
                       drive_poles(w, DC_VECTOR, 0, dc_vector_node(w->n, 1, cell, a, b), y[1])};
  UNROLL
  for (int c = 0; c < 2; c++) {
    const vec *drain = &AT(gains, 4 * DC_DRAIN + 2 * c), *reach = &AT(gains, 4 * DC_REACH + 2 * c);
    change[c] = w->response->nodal[DC_VECTOR]
                    ? madd(AT(reach, 0), sums[0], AT(reach, 1) * sums[1]) +
                          madd(AT(drain, 0), y[0], AT(drain, 1) * y[1])
                    : madd(AT(gains, DC_REACH), sums[c], AT(gains, DC_DRAIN) * y[c]);
  }
}

// The layer and the medium both start from the values before either has acted.
STEP void respond_by_node(const batch_work *w, int cell, int a) {
  bool absorbing = w->batch.medium == DC_ABSORBING, lossy = is_lossy(w, DC_VECTOR);
  UNROLL_LINE
  for (int b = 0; b < w->n; b++) {
    vec y[2] = {VECTOR(0, cell, a, b), VECTOR(1, cell, b, a)}, change[2];
    if (absorbing) {
      line_absorber line = absorber_along(w, cell, a);
      add_stretch(w, &line, cell, a, b, y);
      absorb_node(w, &line, cell, a, b);
    }
    if (!lossy) continue;
    change_at_node(w, cell, a, b, y, change);
    if (a == 0 && b == 0) {
      add_to_vertex(w, cell, change);
    } else {
      VECTOR(0, cell, a, b) += change[0];
      VECTOR(1, cell, b, a) += change[1];
    }
  }
}

// Whether respond_vector also does the layer's part.
STEP bool responds_by_node(const batch_work *w) {
  return w->response && !w->even && (w->response->nodal[DC_VECTOR] || w->response->in_layer);
}

STEP void respond_vector(const batch_work *w, int cell) {
  if (responds_by_node(w)) {
    FOR_EACH_LINE (a)
      respond_by_node(w, cell, a);
  } else if (is_lossy(w, DC_VECTOR)) {
    first_pole kind = first_pole_of(w, DC_VECTOR);
    if (kind == NO_POLE) respond_evenly(w, NO_POLE, cell);
    if (kind == RELAXING) respond_evenly(w, RELAXING, cell);
    if (kind == RESONANT) respond_evenly(w, RESONANT, cell);
  }
}

#endif

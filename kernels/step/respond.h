// Conductivities, poles and impedance walls. Each acts at a node by itself, through the field's
// value before the step; what it adds to the mass is in the metric. See response.h and poles.h.
#ifndef DC_STEP_RESPOND_H
#define DC_STEP_RESPOND_H

#include "absorb.h"
#include "work.h"

STEP bool is_lossy(const batch_work *w, dc_field field) {
  return w->response && w->response->lossy[field];
}

// Nodes of one field that a thread takes together: `count` rows, `step` apart.
typedef struct {
  dc_field field;
  int first, step, count;
} node_line;

// One component of the vector at the nodes (a, ·) of a micro-cell.
STEP node_line vector_line(const batch_work *w, int component, int cell, int a) {
  node_line line = {DC_VECTOR, dc_vector_node(w->n, component, cell, a, 0), component ? w->n : 1,
                    w->n};
  return line;
}

// A pole's coefficients, in registers. See poles.h.
typedef struct {
  vec input, decay, restoring, direct;
} pole_section;

STEP pole_section section_of(const batch_work *w, const vec *rows) {
  pole_section section = {AT(rows, DC_INPUT), AT(rows, DC_DECAY), AT(rows, DC_RESTORING),
                          AT(rows, DC_DIRECT)};
  return section;
}

// Moves one pole's states at one node on, and gives the old s. Only a resonant pole has Q.
STEP vec drive_node(const pole_section *section, bool resonant, vec *s, vec *Q, vec y) {
  vec old = read_once(s), next = madd(section->input, y, nmadd(section->decay, old, old));
  if (resonant) {
    vec charge = read_once(Q);
    next = nmadd(section->restoring, charge, next);
    *Q = charge + madd(section->direct, y, old);
  }
  *s = next;
  return old;
}

// The same along a line, where it adds the old s to the sums.
STEP void drive_pole(const batch_work *w, node_line line, bool resonant, const vec *rows,
                     vec *__restrict s, vec *__restrict Q, const vec *y, vec *sums) {
  pole_section section = section_of(w, rows);
  fetch_states(w->ahead, 1, resonant ? 2 * line.count : line.count);
  UNROLL_LINE
  for (int b = 0; b < line.count; b++)
    sums[b] = sums[b] + drive_node(&section, resonant, &AT(s, b * line.step),
                                   resonant ? &AT(Q, b * line.step) : NULL, y[b]);
}

// What a field's poles have in common. It is looked up once for all the lines.
typedef struct {
  const vec *sections;
  vec *states;
  int count, resonant;
} pole_list;

STEP pole_list poles_of(const batch_work *w, dc_field field) {
  const dc_response *r = w->response;
  pole_list poles = {&AT(w->gains, dc_section_row(r, field, 0)),
                     &AT(w->poles, dc_pole_state(r, w->n, field, 0)), r->poles[field],
                     r->resonant[field]};
  return poles;
}

// The same list, with counts that the compiler can know.
STEP pole_list counted(pole_list poles, int count, int resonant) {
  pole_list same = {poles.sections, poles.states, count, resonant};
  return same;
}

// Gives Σ s at each node, from before the field y drives the poles.
STEP void drive_poles(const batch_work *w, pole_list poles, node_line line, const vec *y,
                      vec *sums) {
  int size = dc_field_size(w->n, line.field);
  const vec *section = poles.sections;
  vec *s = &AT(poles.states, line.first);
  UNROLL_LINE
  for (int b = 0; b < line.count; b++)
    sums[b] = -splat(0); // adding to this zero changes no number, so it costs nothing
  ROLLED
  for (int k = 0; k < poles.count; k++, section = &AT(section, DC_SECTION_SIZE), s = &AT(s, size))
    if (k < poles.resonant)
      drive_pole(w, line, true, section, s, &AT(s, poles.count * size), y, sums);
    else
      drive_pole(w, line, false, section, s, NULL, y, sums);
}

// The gains of a medium that is the same in all directions. See response.h.
typedef struct {
  vec drain, reach;
} even_gains;

STEP even_gains gains_of(const batch_work *w, const vec *rows) {
  even_gains gains = {AT(rows, DC_DRAIN), AT(rows, DC_REACH)};
  return gains;
}

// What the medium adds to y, where `sum` is Σ s.
STEP vec change_of(even_gains gains, vec y, vec sum) {
  return madd(gains.reach, sum, gains.drain * y);
}

// y and that change together, which takes an operation less than adding them.
STEP vec changed(even_gains gains, pole_list poles, vec y, vec sum) {
  vec drained = madd(gains.drain, y, y);
  return poles.count ? madd(gains.reach, sum, drained) : drained;
}

// ---- The scalar. Both halves of its step take the same change from the medium.

typedef struct {
  const vec *gains;
  vec *changes, *stretched;
  int stride; // of the gains, from node to node
} scalar_medium;

// The changes must outlast a sweep that takes only half a step.
STEP scalar_medium scalar_medium_of(const batch_work *w) {
  const dc_response *r = w->response;
  bool whole = (w->stages & DC_CLOSE) && (w->stages & DC_OPEN);
  scalar_medium m = {&AT(w->gains, dc_scalar_gains(r, 0)),
                     whole && w->spare ? w->spare
                                       : &AT(w->poles, dc_scalar_state(r, w->n, DC_PAUSED)),
                     &AT(w->poles, dc_scalar_state(r, w->n, DC_STRETCHED)),
                     !w->even && r->nodal[DC_SCALAR] ? DC_GAINS : 0};
  return m;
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

STEP const vec *vector_gains(const batch_work *w, int node) {
  return &AT(w->gains, dc_vector_gains(w->response, w->n, node));
}

STEP void add_to_vertex(const batch_work *w, int cell, const vec change[2]) {
  vec mass[3] = {corner_mass(w, cell, 0), corner_mass(w, cell, 1), corner_mass(w, cell, 2)};
  defer_to_fan(w, cell, mass, change);
}

// Where the medium is the same at all nodes and in all directions, each number goes by itself. So
// both components are taken in the order in which they are stored, which the caches prefer.
STEP void respond_evenly(const batch_work *w, pole_list poles, int cell) {
  even_gains gains = gains_of(w, vector_gains(w, 0));
  FOR_EACH_LINE (a) {
    vec vertex[2];
    UNROLL
    for (int c = 0; c < 2; c++) {
      node_line line = {DC_VECTOR, place(w, w->n, c, cell, a, 0), 1, w->n};
      vec y[DC_MAX_LINE], sums[DC_MAX_LINE], *e = &VECTOR(c, cell, a, 0);
      UNROLL_LINE
      for (int b = 0; b < w->n; b++)
        y[b] = read_once(&AT(e, b));
      drive_poles(w, poles, line, y, sums);
      vertex[c] = change_of(gains, y[0], sums[0]);
      UNROLL_LINE
      for (int b = 0; b < w->n; b++)
        if (a || b) AT(e, b) = changed(gains, poles, y[b], sums[b]);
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

STEP void change_at_node(const batch_work *w, int node, const vec y[2], const vec sums[2],
                         vec change[2]) {
  const vec *gains = vector_gains(w, node);
  UNROLL
  for (int c = 0; c < 2; c++) {
    const vec *drain = &AT(gains, 4 * DC_DRAIN + 2 * c), *reach = &AT(gains, 4 * DC_REACH + 2 * c);
    change[c] = w->response->nodal[DC_VECTOR]
                    ? madd(AT(reach, 0), sums[0], AT(reach, 1) * sums[1]) +
                          madd(AT(drain, 0), y[0], AT(drain, 1) * y[1])
                    : change_of(gains_of(w, gains), y[c], sums[c]);
  }
}

// The layer and the medium both start from the values before either has acted.
STEP void respond_by_node(const batch_work *w, int cell, int a) {
  vec y[2][DC_MAX_LINE], sums[2][DC_MAX_LINE];
  UNROLL_LINE
  for (int b = 0; b < w->n; b++) {
    vec seen[2] = {VECTOR(0, cell, a, b), VECTOR(1, cell, b, a)};
    if (w->batch.zone == DC_ABSORBING) {
      line_absorber line = absorber_along(w, cell, a);
      add_stretch(w, &line, cell, a, b, seen);
      absorb_node(w, &line, cell, a, b);
    }
    y[0][b] = seen[0];
    y[1][b] = seen[1];
  }
  UNROLL
  for (int c = 0; c < 2; c++)
    drive_poles(w, poles_of(w, DC_VECTOR), vector_line(w, c, cell, a), y[c], sums[c]);
  UNROLL_LINE
  for (int b = 0; b < w->n; b++) {
    vec seen[2] = {y[0][b], y[1][b]}, sum[2] = {sums[0][b], sums[1][b]}, change[2];
    change_at_node(w, dc_vector_node(w->n, 0, cell, a, b), seen, sum, change);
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
  if (responds_by_node(w) && is_lossy(w, DC_VECTOR)) {
    FOR_EACH_LINE (a)
      respond_by_node(w, cell, a);
  } else if (responds_by_node(w)) {
    FOR_EACH_LINE (a)
      absorb_line(w, cell, a);
  } else if (is_lossy(w, DC_VECTOR)) {
    // Most media have one pole at most. With their counts as constants, all stays in registers.
    // A kernel for even media leaves those to held_medium.h.
    pole_list poles = poles_of(w, DC_VECTOR);
    if (w->even || poles.count > 1)
      respond_evenly(w, poles, cell);
    else if (poles.count == 0)
      respond_evenly(w, counted(poles, 0, 0), cell);
    else if (poles.resonant)
      respond_evenly(w, counted(poles, 1, 1), cell);
    else
      respond_evenly(w, counted(poles, 1, 0), cell);
    BARRIER();
  }
}

#endif

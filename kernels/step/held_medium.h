// Most lossy media are even, and have few poles. A kernel for even media lets these act within the
// drift, with their coefficients in registers, which saves a pass over the vector. The sums are
// those of respond_evenly.
#ifndef DC_STEP_HELD_MEDIUM_H
#define DC_STEP_HELD_MEDIUM_H

#include "respond.h"

typedef struct {
  pole_list poles; // its counts are constants
  even_gains gains;
  pole_section sections[DC_HELD_POLES];
} held_medium;

STEP held_medium hold_medium(const batch_work *w, int count, int resonant) {
  held_medium m;
  m.poles = counted(poles_of(w, DC_VECTOR), count, resonant);
  m.gains = gains_of(w, vector_gains(w, 0));
  UNROLL
  for (int k = 0; k < count; k++)
    m.sections[k] = section_of(w, &AT(m.poles.sections, k * DC_SECTION_SIZE));
  return m;
}

// Changes both components at node (a, b). The vertex's change goes to its fan.
STEP void respond_at_node(const batch_work *w, const held_medium *m, int cell, int a, int b,
                          vec e[2]) {
  int size = dc_vector_size(w->n), count = m->poles.count;
  vec change[2];
  UNROLL
  for (int c = 0; c < 2; c++) {
    node_line line = vector_line(w, c, cell, a);
    vec *states = &AT(m->poles.states, line.first);
    vec y = read_once(&e[c]), sum = -splat(0);
    UNROLL
    for (int k = 0; k < count; k++) {
      bool resonant = k < m->poles.resonant;
      vec *s = &AT(states, k * size + b * line.step), *Q = resonant ? &AT(s, count * size) : NULL;
      sum = sum + drive_node(&m->sections[k], resonant, s, Q, y);
    }
    change[c] = change_of(m->gains, y, sum);
    e[c] = changed(m->gains, m->poles, y, sum);
  }
  if (a == 0 && b == 0) add_to_vertex(w, cell, change);
  fetch_states(w->ahead, 2 * count, 1); // the passes have fetched the rest
}

#endif

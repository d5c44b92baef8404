// Most lossy media are even, and have few poles. A kernel for even media lets these act within the
// drift, with their coefficients in registers, which saves a pass over the vector. The sums are
// those of respond_evenly.
#ifndef DC_STEP_HELD_MEDIUM_H
#define DC_STEP_HELD_MEDIUM_H

#include "respond.h"

enum { HELD_POLES = 2 };

typedef struct {
  pole_list poles; // its counts are constants
  vec sections[HELD_POLES][DC_SECTION_SIZE];
  vec drain, reach;
} held_medium;

STEP held_medium hold_medium(const batch_work *w, int count, int resonant) {
  const vec *gains = &AT(w->gains, dc_vector_gains(w->response, w->n, 0));
  held_medium m = {counted(poles_of(w, DC_VECTOR), count, resonant),
                   {{splat(0)}},
                   AT(gains, DC_DRAIN),
                   AT(gains, DC_REACH)};
  UNROLL
  for (int k = 0; k < count * DC_SECTION_SIZE; k++)
    m.sections[k / DC_SECTION_SIZE][k % DC_SECTION_SIZE] = AT(m.poles.sections, k);
  return m;
}

// Changes both components at node (a, b). The vertex's change goes to its fan.
STEP void respond_at_node(const batch_work *w, const held_medium *m, int cell, int a, int b,
                          vec e[2]) {
  int size = dc_vector_size(w->n), count = m->poles.count;
  vec change[2];
  UNROLL
  for (int c = 0; c < 2; c++) {
    vec *line = &AT(m->poles.states, dc_vector_node(w->n, c, cell, a, 0));
    vec y = read_once(&e[c]), sum = -splat(0);
    UNROLL
    for (int k = 0; k < count; k++) {
      bool resonant = k < m->poles.resonant;
      vec *s = &AT(line, k * size + (c ? b * w->n : b)),
          *Q = resonant ? &AT(s, count * size) : NULL;
      sum = sum + drive_node(m->sections[k], resonant, s, Q, y);
    }
    change[c] = madd(m->reach, sum, m->drain * y);
    e[c] = count ? madd(m->reach, sum, madd(m->drain, y, y)) : madd(m->drain, y, y);
  }
  if (a == 0 && b == 0) add_to_vertex(w, cell, change);
  if (b == 0) fetch_states(w->ahead, 2 * (count + m->poles.resonant), w->n);
}

#endif

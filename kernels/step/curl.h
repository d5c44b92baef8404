// The curl and its transpose by sum factorisation: two passes each, over lines of n nodes.
#ifndef DC_STEP_CURL_H
#define DC_STEP_CURL_H

#include "work.h"

// A line of each component. The last node may stand apart from the others.
typedef struct {
  vec *first[2], *last[2];
  int step[2]; // rows to the next node
} line_pair;

STEP vec *node_of(const batch_work *w, line_pair lines, int c, int k) {
  return k == w->n - 1 ? lines.last[c] : &AT(lines.first[c], k * lines.step[c]);
}

STEP line_pair lines_from(const batch_work *w, vec *first, int step, int pitch) {
  vec *second = &AT(first, 3 * w->n * pitch);
  line_pair lines = {{first, second},
                     {&AT(first, (w->n - 1) * step), &AT(second, (w->n - 1) * step)},
                     {step, step}};
  return lines;
}

STEP line_pair row_of(const batch_work *w, vec *array, int pitch, int cell, int line) {
  return lines_from(w, &AT(array, place(w, pitch, 0, cell, line, 0)), 1, pitch);
}

STEP line_pair column_of(const batch_work *w, int cell, int line) {
  return lines_from(w, &WORK(0, cell, 0, line), w->pitch, w->pitch);
}

// h[·][j] and h[j][·] of a micro-cell, which end on the micro-cell before it or at the centroid.
STEP line_pair scalar_lines(const batch_work *w, int cell, int j) {
  int last = w->n - 1, pitch = w->scalar_pitch;
  bool inner = j < last;
  vec *own = &AT(w->scalar, cell * w->n * pitch),
      *before = &AT(w->scalar, (dc_previous(cell) * w->n + last) * pitch);
  vec *centroid = &AT(w->scalar, 3 * w->n * pitch);
  line_pair lines = {
      {inner ? &AT(own, j) : before, &AT(own, j * pitch)},
      {inner ? &AT(own, last * pitch + j) : centroid, inner ? &AT(before, j) : centroid},
      {inner ? pitch : 1, 1}};
  return lines;
}

// x[c][i] += entry (i, j) of the factors × x[c][j]. One load of the entry serves both components.
STEP void eliminate(int n, const real *factors, int i, int j, vec x[2][DC_MAX_LINE]) {
  vec entry = splat(factors[dc_pass_entry(n, i, j)]);
  x[0][i] = madd(entry, x[0][j], x[0][i]);
  x[1][i] = madd(entry, x[1][j], x[1][i]);
}

// x = L U x. In this order, each x[j] is used before it changes.
STEP void multiply(int n, const real *factors, vec x[2][DC_MAX_LINE]) {
  UNROLL
  for (int j = 1; j < n; j++) {
    UNROLL
    for (int i = 0; i < j; i++)
      eliminate(n, factors, i, j, x);
  }
  UNROLL
  for (int j = n - 2; j >= 0; j--) {
    UNROLL
    for (int i = j + 1; i < n; i++)
      eliminate(n, factors, i, j, x);
  }
}

// For the degrees that share the general kernel, this part alone is specialised.
OUT_OF_LINE void multiply_long(int n, const real *factors, vec x[2][DC_MAX_LINE]) {
  switch (n) {
  case 10: multiply(10, factors, x); break;
  case 11: multiply(11, factors, x); break;
  case 12: multiply(12, factors, x); break;
  case 13: multiply(13, factors, x); break;
  case 14: multiply(14, factors, x); break;
  case 15: multiply(15, factors, x); break;
  case 16: multiply(16, factors, x); break;
  case 17: multiply(17, factors, x); break;
  case 18: multiply(18, factors, x); break;
  default: break;
  }
}

// One pass over one line; `in` and `out` may be the same.
STEP void multiply_line(const batch_work *w, int pass, line_pair in, line_pair out) {
  const real *factors = reload(w->curl, w->n) + dc_table_pass(w->n, pass);
  vec x[2][DC_MAX_LINE];
  UNROLL
  for (int k = 0; k < w->n; k++) {
    x[0][k] = *node_of(w, in, 0, k);
    x[1][k] = *node_of(w, in, 1, k);
  }
  if (w->general)
    multiply_long(w->n, factors, x);
  else
    multiply(w->n, factors, x);
  UNROLL
  for (int k = 0; k < w->n; k++) {
    AT(out.first[0], k * out.step[0]) = x[0][k];
    AT(out.first[1], k * out.step[1]) = x[1][k];
  }
  fetch_ahead(w->ahead, pass);
}

// Leaves a micro-cell's (C e)[i][j] as WORK(0, cell, i, j) - WORK(1, cell, j, i), each term still
// to be multiplied by its entry of the table.
STEP void apply_curl(const batch_work *w, int cell) {
  FOR_EACH_LINE (a)
    multiply_line(w, 0, row_of(w, w->vector, w->vector_pitch, cell, a),
                  row_of(w, w->work, w->pitch, cell, a));
  BARRIER();
  FOR_EACH_LINE (j)
    multiply_line(w, 1, column_of(w, cell, j), column_of(w, cell, j));
  BARRIER();
}

// Leaves Cᵀ h in the work array, laid out like the vector, but for the table's factors and the sign
// of the η component.
STEP void apply_transposed_curl(const batch_work *w, int cell) {
  FOR_EACH_LINE (j)
    multiply_line(w, 2, scalar_lines(w, cell, j), column_of(w, cell, j));
  BARRIER();
  FOR_EACH_LINE (a) {
    line_pair row = row_of(w, w->work, w->pitch, cell, a);
    multiply_line(w, 3, row, row);
  }
  BARRIER();
}

#endif

// The curl and its transpose by sum factorisation: two passes each, over lines of n nodes.
#ifndef DC_STEP_CURL_H
#define DC_STEP_CURL_H

#include "work.h"

// A line of each component. The last node may stand apart from the others.
typedef struct {
  vec *first[2], *last[2];
  int step[2]; // rows to the next node
} line_pair;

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

// out = L U in, where the two may be the same. In this order each x[j] is used before it changes,
// and is in a register for as short a time as it can be.
STEP void multiply(int n, int lanes, const real *factors, line_pair in, line_pair out) {
  int row = lanes / WIDTH;
  vec x[2][DC_MAX_LINE];
  UNROLL
  for (int j = 0; j < n; j++) {
    UNROLL
    for (int c = 0; c < 2; c++)
      x[c][j] = j == n - 1 ? *in.last[c] : in.first[c][j * in.step[c] * row];
    UNROLL
    for (int i = 0; i < j; i++)
      eliminate(n, factors, i, j, x);
  }
  UNROLL
  for (int i = n - 1; i >= 0; i--) {
    UNROLL
    for (int j = i - 1; j >= 0; j--)
      eliminate(n, factors, i, j, x);
    UNROLL
    for (int c = 0; c < 2; c++)
      out.first[c][i * out.step[c] * row] = x[c][i];
  }
}

// For the degrees that share the general kernel, this part alone is specialised.
OUT_OF_LINE void multiply_long(int n, int lanes, const real *factors, line_pair in, line_pair out) {
  switch (n) {
  case 10: multiply(10, lanes, factors, in, out); break;
  case 11: multiply(11, lanes, factors, in, out); break;
  case 12: multiply(12, lanes, factors, in, out); break;
  case 13: multiply(13, lanes, factors, in, out); break;
  case 14: multiply(14, lanes, factors, in, out); break;
  case 15: multiply(15, lanes, factors, in, out); break;
  case 16: multiply(16, lanes, factors, in, out); break;
  case 17: multiply(17, lanes, factors, in, out); break;
  case 18: multiply(18, lanes, factors, in, out); break;
  default: break;
  }
}

// One pass over one line.
STEP void multiply_line(const batch_work *w, int pass, line_pair in, line_pair out) {
  const real *factors = reload(w->curl, w->n) + dc_table_pass(w->n, pass);
  if (w->general)
    multiply_long(w->n, w->lanes, factors, in, out);
  else
    multiply(w->n, w->lanes, factors, in, out);
  fetch_ahead(w->ahead, pass);
}

// Leaves each micro-cell's (C e)[i][j] as WORK(0, cell, i, j) - WORK(1, cell, j, i), each term
// still to be multiplied by its entry of the table.
STEP void apply_curl(const batch_work *w) {
  FOR_EACH_CELL (cell)
    FOR_EACH_LINE (a)
      multiply_line(w, 0, row_of(w, w->vector, w->vector_pitch, cell, a),
                    row_of(w, w->work, w->pitch, cell, a));
  BARRIER();
  FOR_EACH_CELL (cell)
    FOR_EACH_LINE (j)
      multiply_line(w, 1, column_of(w, cell, j), column_of(w, cell, j));
  BARRIER();
}

// Leaves Cᵀ h in the work array, laid out like the vector, but for the table's factors and the sign
// of the η component.
STEP void apply_transposed_curl(const batch_work *w) {
  FOR_EACH_CELL (cell)
    FOR_EACH_LINE (j)
      multiply_line(w, 2, scalar_lines(w, cell, j), column_of(w, cell, j));
  BARRIER();
  FOR_EACH_CELL (cell)
    FOR_EACH_LINE (a) {
      line_pair row = row_of(w, w->work, w->pitch, cell, a);
      multiply_line(w, 3, row, row);
    }
  BARRIER();
}

#endif

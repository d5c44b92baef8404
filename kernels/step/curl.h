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
  int last = w->n - 1;
  bool inner = j < last;
  vec *own = &AT(w->scalar, cell * w->n * last),
      *before = &AT(w->scalar, (dc_previous(cell) * w->n + last) * last);
  vec *centroid = &AT(w->scalar, 3 * w->n * last);
  line_pair lines = {
      {inner ? &AT(own, j) : before, &AT(own, j * last)},
      {inner ? &AT(own, last * last + j) : centroid, inner ? &AT(before, j) : centroid},
      {inner ? last : 1, 1}};
  return lines;
}

// sum[c][o] = in[c][0] + Σ_k matrix[k - 1][o] in[c][k], for `width` outputs. One load of a matrix
// entry serves both components.
STEP void multiply_block(const batch_work *w, const real *matrix, line_pair in, int width,
                         vec sum[2][BLOCK]) {
  UNROLL
  for (int o = 0; o < width; o++) {
    sum[0][o] = *node_of(w, in, 0, 0);
    sum[1][o] = *node_of(w, in, 1, 0);
  }
  UNROLL
  for (int k = 1; k < w->n; k++) {
    vec x = *node_of(w, in, 0, k), y = *node_of(w, in, 1, k);
    UNROLL
    for (int o = 0; o < width; o++) {
      vec entry = splat(matrix[(k - 1) * w->n + o]);
      sum[0][o] = madd(entry, x, sum[0][o]);
      sum[1][o] = madd(entry, y, sum[1][o]);
    }
  }
}

// One pass over one line; `in` and `out` may be the same. The general kernel works in whole blocks,
// of which the last overlaps the one before.
STEP void multiply_line(const batch_work *w, int pass, line_pair in, line_pair out) {
  int n = w->n, blocks = (n + BLOCK - 1) / BLOCK,
      width = w->general ? (int)BLOCK : (n + blocks - 1) / blocks;
  const real *matrix = reload(w->curl) + dc_table_pass(n, pass);
  vec result[2][DC_MAX_LINE];
  UNROLL
  for (int block = 0; block < blocks; block++) {
    int first = w->general && block == blocks - 1 ? n - BLOCK : block * width;
    int count = w->general || first + width <= n ? width : n - first;
    vec sum[2][BLOCK];
    multiply_block(w, matrix + first, in, count, sum);
    UNROLL
    for (int o = 0; o < count; o++) {
      result[0][first + o] = sum[0][o];
      result[1][first + o] = sum[1][o];
    }
  }
  UNROLL
  for (int o = 0; o < n; o++) {
    AT(out.first[0], o * out.step[0]) = result[0][o];
    AT(out.first[1], o * out.step[1]) = result[1][o];
  }
  fetch_ahead(w->ahead, pass);
}

// Leaves a micro-cell's (C e)[i][j] as WORK(0, cell, i, j) - WORK(1, cell, j, i), each term still
// to be multiplied by its entry of the table.
STEP void apply_curl(const batch_work *w) {
  FOR_EACH_LINE (cell, a)
    multiply_line(w, 0, row_of(w, w->vector, w->vector_pitch, cell, a),
                  row_of(w, w->work, w->pitch, cell, a));
  BARRIER();
  FOR_EACH_LINE (cell, j)
    multiply_line(w, 1, column_of(w, cell, j), column_of(w, cell, j));
  BARRIER();
}

// Leaves Cᵀ h in the work array, laid out like the vector, but for the table's factors and the sign
// of the η component.
STEP void apply_transposed_curl(const batch_work *w) {
  FOR_EACH_LINE (cell, j)
    multiply_line(w, 2, scalar_lines(w, cell, j), column_of(w, cell, j));
  BARRIER();
  FOR_EACH_LINE (cell, a) {
    line_pair row = row_of(w, w->work, w->pitch, cell, a);
    multiply_line(w, 3, row, row);
  }
  BARRIER();
}

#endif

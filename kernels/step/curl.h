// The curl and its transpose by sum factorisation: two passes each, over lines of n nodes.
#ifndef DC_STEP_CURL_H
#define DC_STEP_CURL_H

#include "work.h"

// The same line of both components.
typedef struct {
  vec *first;
  int step, pair; // rows to the next node, and to the other component
} line_pair;

STEP line_pair row_of(const batch_work *w, vec *array, int pitch, int cell, int line) {
  line_pair row = {&AT(array, place(w, pitch, 0, cell, line, 0)), 1, 3 * w->n * pitch};
  return row;
}

STEP line_pair column_of(const batch_work *w, int cell, int line) {
  line_pair column = {&WORK(0, cell, 0, line), w->pitch, 3 * w->n * w->pitch};
  return column;
}

// sum[c][o] = Σ_k matrix[o × out_step + k × in_step] in[c][k], for `width` outputs. One load of a
// matrix entry serves both components.
STEP void multiply_block(const batch_work *w, const real *matrix, int out_step, int in_step,
                         line_pair in, int width, vec sum[2][BLOCK]) {
  vec x = AT(in.first, 0), y = AT(in.first, in.pair);
  UNROLL
  for (int o = 0; o < width; o++) {
    vec entry = splat(matrix[o * out_step]);
    sum[0][o] = entry * x;
    sum[1][o] = entry * y;
  }
  UNROLL
  for (int k = 1; k < w->n; k++) {
    x = AT(in.first, k * in.step);
    y = AT(in.first, k * in.step + in.pair);
    UNROLL
    for (int o = 0; o < width; o++) {
      vec entry = splat(matrix[o * out_step + k * in_step]);
      sum[0][o] = madd(entry, x, sum[0][o]);
      sum[1][o] = madd(entry, y, sum[1][o]);
    }
  }
}

// out = matrix × in, or its transpose × in. The two may be the same lines. The general kernel
// works in whole blocks, of which the last overlaps the one before.
STEP void multiply_line(const batch_work *w, const real *matrix, bool transposed, line_pair in,
                        line_pair out) {
  int n = w->n, out_step = transposed ? 1 : n, in_step = transposed ? n : 1;
  int blocks = (n + BLOCK - 1) / BLOCK, width = w->general ? BLOCK : (n + blocks - 1) / blocks;
  vec result[2][DC_MAX_LINE];
  matrix = reload(matrix);
  UNROLL
  for (int block = 0; block < blocks; block++) {
    int first = w->general && block == blocks - 1 ? n - BLOCK : block * width;
    int count = w->general || first + width <= n ? width : n - first;
    vec sum[2][BLOCK];
    multiply_block(w, matrix + first * out_step, out_step, in_step, in, count, sum);
    UNROLL
    for (int o = 0; o < count; o++) {
      result[0][first + o] = sum[0][o];
      result[1][first + o] = sum[1][o];
    }
  }
  UNROLL
  for (int o = 0; o < n; o++) {
    AT(out.first, o * out.step) = result[0][o];
    AT(out.first, o * out.step + out.pair) = result[1][o];
  }
  fetch_ahead(w->ahead);
}

// Leaves a micro-cell's (C e)[i][j] as WORK(0, cell, i, j) - WORK(1, cell, j, i).
STEP void apply_curl(const batch_work *w) {
  const real *B = w->curl, *D = B + w->n * w->n;
  FOR_EACH_LINE (cell, a)
    multiply_line(w, D, false, row_of(w, w->vector, w->vector_pitch, cell, a),
                  row_of(w, w->work, w->pitch, cell, a));
  BARRIER();
  FOR_EACH_LINE (cell, j)
    multiply_line(w, B, false, column_of(w, cell, j), column_of(w, cell, j));
  BARRIER();
}

// Takes h[i][j] from WORK(0, cell, i, j) and -h[i][j] from WORK(1, cell, j, i), and leaves Cᵀ h
// there, laid out like the vector.
STEP void apply_transposed_curl(const batch_work *w) {
  const real *B = w->curl, *D = B + w->n * w->n;
  FOR_EACH_LINE (cell, j)
    multiply_line(w, B, true, column_of(w, cell, j), column_of(w, cell, j));
  BARRIER();
  FOR_EACH_LINE (cell, a) {
    line_pair row = row_of(w, w->work, w->pitch, cell, a);
    multiply_line(w, D, true, row, row);
  }
  BARRIER();
}

#endif

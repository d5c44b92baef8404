// The curl's matrices, applied to a line of each of the vector's components. See layout.h.
#ifndef DC_STEP_LINES_H
#define DC_STEP_LINES_H

#include "work.h"

// A line of each component. The last node may stand apart from the others.
typedef struct {
  vec *first[2], *last[2];
  int step[2]; // vecs to the next node
} line_pair;

STEP vec *node_of(int n, line_pair lines, int c, int j) {
  return j == n - 1 ? lines.last[c] : lines.first[c] + j * lines.step[c];
}

// A matrix's factors, which are used in order. The first few stay in registers from line to line.
typedef struct {
  const real *held, *others;
  int next, held_count;
} factors;

STEP factors factors_beside(const real *matrix, int busy_registers) {
  factors all = {matrix, reload(matrix), 0, REGISTERS - busy_registers - 1};
  return all;
}

// sum += the next factor × term. One load of the factor serves both components.
STEP void add_multiple(factors *f, vec sum[2], const vec term[2]) {
  vec factor = splat((f->next < f->held_count ? f->held : f->others)[f->next]);
  f->next++;
  sum[0] = madd(factor, term[0], sum[0]);
  sum[1] = madd(factor, term[1], sum[1]);
}

STEP void read_node(int n, line_pair lines, int j, vec x[2]) {
  x[0] = read_once(node_of(n, lines, 0, j));
  x[1] = read_once(node_of(n, lines, 1, j));
}

STEP void read_difference(int n, line_pair lines, int j, const vec from[2], vec x[2]) {
  x[0] = from[0] - *node_of(n, lines, 0, j);
  x[1] = from[1] - *node_of(n, lines, 1, j);
}

STEP void write_node(int n, line_pair lines, int i, const vec x[2]) {
  *node_of(n, lines, 0, i) = x[0];
  *node_of(n, lines, 1, i) = x[1];
}

// out = L U (in[0], in[0] - in[1], ...). In this order each x[j] is used before it changes.
STEP void differentiate(int n, const real *matrix, line_pair in, line_pair out) {
  factors f = factors_beside(matrix, 2 * n);
  vec x[DC_MAX_LINE][2];
  read_node(n, in, 0, x[0]);
  UNROLL
  for (int j = 1; j < n; j++)
    read_difference(n, in, j, x[0], x[j]);
  UNROLL
  for (int j = 1; j < n; j++) {
    UNROLL
    for (int i = 0; i < j; i++)
      add_multiple(&f, x[i], x[j]);
  }
  write_node(n, out, 0, x[0]);
  UNROLL
  for (int i = n - 1; i > 0; i--) {
    UNROLL
    for (int j = i - 1; j > 0; j--)
      add_multiple(&f, x[i], x[j]);
    write_node(n, out, i, x[i]);
  }
}

// out = in + U V in
STEP void reflect(int n, const real *matrix, line_pair in, line_pair out) {
  int odds = n / 2, evens = n - odds;
  factors f = factors_beside(matrix, 2 * (n + odds));
  vec x[2], odd[DC_MAX_LINE / 2][2];
  UNROLL
  for (int k = 0; k < odds; k++)
    read_node(n, in, evens + k, odd[k]);
  UNROLL
  for (int j = 0; j < evens; j++) {
    read_node(n, in, j, x);
    UNROLL
    for (int k = 0; k < odds; k++)
      add_multiple(&f, odd[k], x);
  }
  if (f.held_count < 0) read_again(); // the line does not fit
  UNROLL
  for (int i = 0; i < n; i++) {
    read_node(n, in, i, x);
    UNROLL
    for (int k = 0; k < odds; k++)
      add_multiple(&f, x, odd[k]);
    write_node(n, out, i, x);
  }
}

// `in` and `out` may be the same.
STEP void multiply(int n, const real *matrices, int matrix, line_pair in, line_pair out) {
  if (matrix == DC_REFLECTION)
    reflect(n, matrices + dc_table_matrix(n, matrix), in, out);
  else
    differentiate(n, matrices + dc_table_matrix(n, matrix), in, out);
}

// For the degrees that share the general kernel, this part alone is specialised.
OUT_OF_LINE void multiply_long(int n, const real *matrices, int matrix, line_pair in,
                               line_pair out) {
  switch (n) {
  case 10: multiply(10, matrices, matrix, in, out); break;
  case 11: multiply(11, matrices, matrix, in, out); break;
  case 12: multiply(12, matrices, matrix, in, out); break;
  case 13: multiply(13, matrices, matrix, in, out); break;
  case 14: multiply(14, matrices, matrix, in, out); break;
  case 15: multiply(15, matrices, matrix, in, out); break;
  case 16: multiply(16, matrices, matrix, in, out); break;
  case 17: multiply(17, matrices, matrix, in, out); break;
  case 18: multiply(18, matrices, matrix, in, out); break;
  default: break;
  }
}

#endif

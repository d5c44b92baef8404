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

// A matrix's factors. The first few stay in registers from line to line.
typedef struct {
  const real *held, *others;
  int held_count;
} factors;

STEP factors factors_beside(const real *matrix, int busy_registers) {
  factors all = {matrix, reload(matrix), REGISTERS - busy_registers - 1};
  return all;
}

// sum += factor k × term. One load of the factor serves both components.
STEP void add_multiple(factors f, int k, vec sum[2], const vec term[2]) {
  vec factor = splat((k < f.held_count ? f.held : f.others)[k]);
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

STEP void read_nodes(int n, line_pair lines, int first, int end, vec x[][2]) {
  read_again();
  UNROLL
  for (int j = first; j < end; j++)
    read_node(n, lines, j, x[j]);
}

// Node 0, and the differences from it of the others below `end`.
STEP void read_differences(int n, line_pair lines, int end, vec x[][2]) {
  read_node(n, lines, 0, x[0]);
  UNROLL
  for (int j = 1; j < end; j++)
    read_difference(n, lines, j, x[0], x[j]);
}

STEP void write_nodes(int n, line_pair lines, int first, int end, vec x[][2]) {
  UNROLL
  for (int i = end - 1; i >= first; i--)
    write_node(n, lines, i, x[i]);
}

// Where U[i][j > i] and L[i][j < i] stand among the derivative's factors.
STEP int upper_entry(int i, int j) {
  return j * (j - 1) / 2 + i;
}
STEP int lower_entry(int n, int i, int j) {
  return (n - 1) * (n - 1) - i * (i - 1) / 2 + i - 1 - j;
}

// U and then L, within the nodes from `first` to `end`. In this order each x[j] is used before it
// changes.
STEP void apply_upper(factors f, int first, int end, vec x[][2]) {
  UNROLL
  for (int j = first + 1; j < end; j++) {
    UNROLL
    for (int i = first; i < j; i++)
      add_multiple(f, upper_entry(i, j), x[i], x[j]);
  }
}

STEP void apply_lower(factors f, int n, int first, int end, vec x[][2]) {
  UNROLL
  for (int i = end - 1; i >= first; i--) {
    UNROLL
    for (int j = i - 1; j >= first; j--)
      add_multiple(f, lower_entry(n, i, j), x[i], x[j]);
  }
}

// out = L U (in[0], in[0] - in[1], ...)
STEP void differentiate(int n, const real *matrix, line_pair in, line_pair out) {
  factors f = factors_beside(matrix, 2 * n);
  vec x[DC_MAX_LINE][2];
  read_differences(n, in, n, x);
  apply_upper(f, 0, n, x);
  write_node(n, out, 0, x[0]);
  apply_lower(f, n, 1, n, x);
  write_nodes(n, out, 1, n, x);
}

// The same sums, for a line that does not fit in the registers. One half stays there, while the
// nodes of the other pass by.
STEP void differentiate_by_halves(int n, const real *matrix, line_pair in, line_pair out) {
  int half = n / 2;
  factors f = factors_beside(matrix, REGISTERS);
  vec x[DC_MAX_LINE][2], first[2], passing[2];
  read_differences(n, in, half, x);
  apply_upper(f, 0, half, x);
  read_again();
  read_node(n, in, 0, first);
  UNROLL
  for (int j = half; j < n; j++) {
    read_difference(n, in, j, first, passing);
    write_node(n, out, j, passing);
    UNROLL
    for (int i = 0; i < half; i++)
      add_multiple(f, upper_entry(i, j), x[i], passing);
  }
  write_nodes(n, out, 0, half, x);

  read_nodes(n, out, half, n, x);
  apply_upper(f, half, n, x);
  apply_lower(f, n, half, n, x);
  UNROLL
  for (int j = half - 1; j > 0; j--) {
    read_node(n, out, j, passing);
    UNROLL
    for (int i = half; i < n; i++)
      add_multiple(f, lower_entry(n, i, j), x[i], passing);
  }
  write_nodes(n, out, half, n, x);

  read_nodes(n, out, 1, half, x);
  apply_lower(f, n, 1, half, x);
  write_nodes(n, out, 1, half, x);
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
      add_multiple(f, j * odds + k, odd[k], x);
  }
  if (f.held_count < 0) read_again(); // the line does not fit
  UNROLL
  for (int i = 0; i < n; i++) {
    read_node(n, in, i, x);
    UNROLL
    for (int k = 0; k < odds; k++)
      add_multiple(f, (evens + i) * odds + k, x, odd[k]);
    write_node(n, out, i, x);
  }
}

// `in` and `out` may be the same.
STEP void multiply(int n, const real *matrices, int matrix, line_pair in, line_pair out) {
  if (matrix == DC_REFLECTION)
    reflect(n, matrices + dc_table_matrix(n, matrix), in, out);
  else if (2 * n > REGISTERS)
    differentiate_by_halves(n, matrices + dc_table_matrix(n, matrix), in, out);
  else
    differentiate(n, matrices + dc_table_matrix(n, matrix), in, out);
}

// In the general kernel, this part alone is specialised. A copy of the lines would cost more than
// a short pass does.
OUT_OF_LINE void multiply_any(int n, const real *matrices, int matrix, const line_pair *in,
                              const line_pair *out) {
  switch (n) {
  case 1: multiply(1, matrices, matrix, *in, *out); break;
  case 2: multiply(2, matrices, matrix, *in, *out); break;
  case 3: multiply(3, matrices, matrix, *in, *out); break;
  case 4: multiply(4, matrices, matrix, *in, *out); break;
  case 5: multiply(5, matrices, matrix, *in, *out); break;
  case 6: multiply(6, matrices, matrix, *in, *out); break;
  case 7: multiply(7, matrices, matrix, *in, *out); break;
  case 8: multiply(8, matrices, matrix, *in, *out); break;
  case 9: multiply(9, matrices, matrix, *in, *out); break;
  case 10: multiply(10, matrices, matrix, *in, *out); break;
  case 11: multiply(11, matrices, matrix, *in, *out); break;
  case 12: multiply(12, matrices, matrix, *in, *out); break;
  case 13: multiply(13, matrices, matrix, *in, *out); break;
  case 14: multiply(14, matrices, matrix, *in, *out); break;
  case 15: multiply(15, matrices, matrix, *in, *out); break;
  case 16: multiply(16, matrices, matrix, *in, *out); break;
  case 17: multiply(17, matrices, matrix, *in, *out); break;
  case 18: multiply(18, matrices, matrix, *in, *out); break;
  default: break;
  }
}

#endif

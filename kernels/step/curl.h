// The curl and its transpose by sum factorisation: two passes each, over lines of n nodes.
#ifndef DC_STEP_CURL_H
#define DC_STEP_CURL_H

#include "lines.h"
#include "work.h"

// With the nodes `step` rows apart.
STEP line_pair lines_from(const batch_work *w, vec *first, int step, int pitch) {
  vec *second = &AT(first, 3 * w->n * pitch);
  line_pair lines = {{first, second},
                     {&AT(first, (w->n - 1) * step), &AT(second, (w->n - 1) * step)},
                     {step * VECS_IN_A_ROW, step * VECS_IN_A_ROW}};
  return lines;
}

STEP line_pair row_of(const batch_work *w, vec *array, int pitch, int cell, int line) {
  return lines_from(w, &AT(array, place(w, pitch, 0, cell, line, 0)), 1, pitch);
}

STEP line_pair reversed_row_of(const batch_work *w, vec *array, int pitch, int cell, int line) {
  return lines_from(w, &AT(array, place(w, pitch, 0, cell, line, w->n - 1)), -1, pitch);
}

STEP line_pair column_of(const batch_work *w, int cell, int line) {
  return lines_from(w, &WORK(0, cell, 0, line), w->pitch, w->pitch);
}

STEP line_pair reversed_column_of(const batch_work *w, int cell, int line) {
  return lines_from(w, &WORK(0, cell, w->n - 1, line), -w->pitch, w->pitch);
}

// The operand's lines [·][j] and [j][·] of a micro-cell, which end on the micro-cell before it or
// at the centroid.
STEP line_pair operand_lines(const batch_work *w, int cell, int j, bool inner) {
  int last = w->n - 1, pitch = w->operand_pitch;
  vec *own = &AT(w->operand, cell * w->n * pitch),
      *before = &AT(w->operand, (dc_previous(cell) * w->n + last) * pitch);
  vec *centroid = &AT(w->operand, 3 * w->n * pitch);
  line_pair lines = {
      {inner ? &AT(own, j) : before, &AT(own, j * pitch)},
      {inner ? &AT(own, last * pitch + j) : centroid, inner ? &AT(before, j) : centroid},
      {(inner ? pitch : 1) * VECS_IN_A_ROW, VECS_IN_A_ROW}};
  return lines;
}

// One pass over one line.
STEP void multiply_line(const batch_work *w, int pass, line_pair in, line_pair out) {
  int matrix = pass == 0 || pass == 3 ? DC_DERIVATIVE : DC_REFLECTION;
  if (w->general)
    multiply_any(w->n, w->curl, matrix, &in, &out);
  else
    multiply(w->n, w->curl, matrix, in, out);
  fetch_ahead(w->ahead, pass);
}

// Between Bloch walls, multiplies each micro-cell's part of the work array by its phase θ for
// the sign 1, and by the conjugate for -1. See bloch.h.
STEP void apply_phases(const batch_work *w, int sign) {
  if (!w->response || !w->response->has_phases) return;
  FOR_EACH_CELL (cell) {
    vec cosine = AT(w->gains, 2 * cell), sine = AT(w->gains, 2 * cell + 1);
    FOR_EACH_LINE (a) {
      vec *rows[2] = {&WORK(0, cell, a, 0), &WORK(1, cell, a, 0)};
      UNROLL_LINE
      for (int b = 0; b < w->n; b++) {
        turn_twins(&AT(rows[0], b), cosine, sign < 0 ? -sine : sine);
        turn_twins(&AT(rows[1], b), cosine, sign < 0 ? -sine : sine);
      }
    }
  }
  BARRIER();
}

// Leaves each micro-cell's (C e)[i][j] as WORK(0, cell, i, j) - WORK(1, cell, j, i), each term
// still to be multiplied by its entry of the table.
STEP void apply_curl(const batch_work *w) {
  FOR_EACH_CELL (cell)
    FOR_EACH_LINE (a)
      multiply_line(w, 0, reversed_row_of(w, w->vector, w->vector_pitch, cell, a),
                    reversed_row_of(w, w->work, w->pitch, cell, w->n - 1 - a));
  BARRIER();
  FOR_EACH_CELL (cell)
    FOR_EACH_LINE (j)
      multiply_line(w, 1, column_of(w, cell, j), column_of(w, cell, j));
  BARRIER();
  apply_phases(w, 1);
}

// Leaves Cᵀ of the operand in the work array, laid out like the vector, but for the table's factors
// and the sign of the η component.
STEP void apply_transposed_curl(const batch_work *w) {
  FOR_EACH_CELL (cell) {
    fetch_neighbours(w->ahead, cell);
    FOR_INNER_AND_LAST_LINES (j, inner)
      multiply_line(w, 2, operand_lines(w, cell, j, inner), reversed_column_of(w, cell, j));
  }
  BARRIER();
  FOR_EACH_CELL (cell)
    FOR_EACH_LINE (a) {
      line_pair row = row_of(w, w->work, w->pitch, cell, a);
      multiply_line(w, 3, row, row);
    }
  BARRIER();
  apply_phases(w, -1);
}

#endif

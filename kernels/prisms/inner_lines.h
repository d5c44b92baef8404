// The inverse mass of h. Its micro-cells share the three lines from the centroid to the middles of
// the sides. Each keeps a copy of those, and both copies get the same bits.
//
// Line 0 of a micro-cell has the nodes [·][P], and is line 1, [P][·], of the micro-cell before it.
#ifndef DC_PRISMS_INNER_LINES_H
#define DC_PRISMS_INNER_LINES_H

#include "work.h"

STEP int inner_node(const column_work *w, int line, int along) {
  return line ? (N - 1) * N + along : along * N + N - 1;
}

// Component c of the inverse mass times the force, as if nothing were shared.
STEP vec lone_value(const column_work *w, const vec *metric, int node, int c, const vec force[2]) {
  return madd(ROW(metric, 3 * node + c), force[0], ROW(metric, 3 * node + c + 1) * force[1]);
}

// Ends a force's slot with its two lines. A vector shows its tangential lone values there, but its
// force at the centroid.
STEP void show_lines(const column_work *w, int components, const vec *metric, vec *slot) {
  FOR_COMPONENTS(line, 2)
  FOR_LINE(along) {
    int node = inner_node(w, line, along);
    vec force[2] = {ROW(slot, node), ROW(slot, (components - 1) * NODES + node)};
    ROW(slot, components * NODES + line * N + along) =
        components == 1 || along == N - 1 ? force[line] : lone_value(w, metric, node, line, force);
  }
}

// What the three micro-cells have shown, by their numbers and as the neighbours of one of them.
typedef struct {
  const vec *of_cell[3], *before, *own, *after;
} shown_lines;

STEP shown_lines lines_around(const column_work *w, vec *slots, patch p) {
  int size = dc_slot_size(N, p.components);
  const vec *first = &ROW(slot_in(w, slots, p, 0), p.components * NODES);
  shown_lines lines = {{first, &ROW(first, size), &ROW(first, 2 * size)},
                       &ROW(first, dc_previous(p.cell) * size),
                       &ROW(first, p.cell * size),
                       &ROW(first, dc_next(p.cell) * size)};
  return lines;
}

STEP vec solve_scalar_node(const column_work *w, const shown_lines *lines, const vec *metric,
                           const vec *slot, int i, int j) {
  int last = N - 1;
  vec force = ROW(slot, i * N + j);
  if (i == last && j == last)
    force =
        ROW(lines->of_cell[0], last) + ROW(lines->of_cell[1], last) + ROW(lines->of_cell[2], last);
  else if (j == last)
    force = force + ROW(lines->before, N + i);
  else if (i == last)
    force = force + ROW(lines->after, j);
  return ROW(metric, i * N + j) * force;
}

STEP void solve_centroid(const column_work *w, const shown_lines *lines, const vec *metric,
                         vec values[2]) {
  const vec *inverse = &ROW(metric, dc_corner_metric(N, 2));
  vec forces[3];
  FOR_COMPONENTS(k, 3)
  forces[k] = ROW(lines->of_cell[k], N - 1) + ROW(lines->of_cell[dc_previous(k)], 2 * N - 1);
  FOR_COMPONENTS(c, 2)
  values[c] = madd(ROW(inverse, 3 * c), forces[0],
                   madd(ROW(inverse, 3 * c + 1), forces[1], ROW(inverse, 3 * c + 2) * forces[2]));
}

// The tangential component takes the mean of the two sides', and the normal one follows it.
STEP void solve_vector_node(const column_work *w, const shown_lines *lines, const vec *metric,
                            const vec *slot, int i, int j, vec values[2]) {
  int last = N - 1, node = i * N + j, line = i == last, along = line ? j : i;
  if (i == last && j == last) {
    solve_centroid(w, lines, metric, values);
    return;
  }
  vec force[2] = {read_once(&ROW(slot, node)), read_once(&ROW(slot, NODES + node))};
  FOR_COMPONENTS(c, 2)
  values[c] = lone_value(w, metric, node, c, force);
  if (i < last && j < last) return;
  const vec *rows = &ROW(metric, dc_line_metric(N, 2, line, along));
  vec sides[2] = {ROW(line ? lines->after : lines->own, along),
                  ROW(line ? lines->own : lines->before, N + along)};
  vec mean = madd(ROW(rows, 0), sides[1] - sides[0], sides[0]);
  values[1 - line] = madd(ROW(rows, 1), mean - sides[line], values[1 - line]);
  values[line] = mean;
}

// The whole inverse mass times the force, at one node.
STEP void solve_node(const column_work *w, patch p, const shown_lines *lines, const vec *metric,
                     const vec *slot, int i, int j, vec values[2]) {
  if (p.components == 2)
    solve_vector_node(w, lines, metric, slot, i, j, values);
  else
    values[0] = solve_scalar_node(w, lines, metric, slot, i, j);
}

// The same for all nodes, in the place of the force.
STEP void solve_in_place(const column_work *w, patch p, const vec *metric, vec *slots) {
  shown_lines lines = lines_around(w, slots, p);
  vec *slot = slot_in(w, slots, p, p.cell);
  FOR_LINE(i)
  FOR_LINE(j) {
    vec values[2];
    solve_node(w, p, &lines, metric, slot, i, j, values);
    FOR_COMPONENTS(c, p.components)
    ROW(slot, c * NODES + i * N + j) = values[c];
  }
}

#endif

// What a pinned wall pins is odd in its mirror, and all else is even. Across x or y that is what
// lies on the dual nodes, and across z what lies on the A planes. A free wall has the other signs.
#include "reflection.h"

#include "evaluate.h"

static double parity_of(const dc_problem *problem, int axis, dc_field field, int plane) {
  bool pinned = axis == 2 ? !dc_is_b_plane(plane) : dc_is_dual(dc_shape_in(problem), field, plane);
  return pinned == (problem->mirrors.walls[axis] == DC_PINNED_WALL) ? -1 : 1;
}

static int plane_of(dc_column_shape shape, dc_unknown u) {
  int plane = u.position / dc_plane_row(shape, u.field, 2) * 2;
  return plane + (u.position >= dc_plane_row(shape, u.field, plane + 1));
}

// The two components are swapped with ξ and η.
int dc_row_in_image(int n, int components, int row) {
  int cell = row / (components * n * n), c = row / (n * n) % components;
  return ((dc_corner_in_image(cell) * components + components - 1 - c) * n + row % n) * n +
         row / n % n;
}

static double reflect(const dc_problem *problem, int axis, dc_unknown *u) {
  dc_column_shape shape = dc_shape_in(problem);
  int plane = plane_of(shape, *u), first = dc_plane_row(shape, u->field, plane),
      row = u->position - first;
  u->position =
      axis == 2 ? dc_plane_row(shape, u->field, dc_plane_count(shape) - 1 - plane) + row
                : first + dc_row_in_image(shape.n, dc_components_on(shape, u->field, plane), row);
  return parity_of(problem, axis, u->field, plane);
}

static int phase_corner(const dc_problem *problem, dc_unknown u) {
  dc_column_shape shape = dc_shape_in(problem);
  int plane = plane_of(shape, u);
  if (u.field == DC_SCALAR && !u.is_load) return -1;
  return (u.position - dc_plane_row(shape, u.field, plane)) /
         (dc_components_on(shape, u.field, plane) * shape.n * shape.n);
}

static void reflect_record(const dc_problem *problem, int axis, const double *record,
                           double *image) {
  dc_column_shape shape = dc_shape_in(problem);
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
    for (int plane = 0; plane < dc_plane_count(shape); plane++) {
      int first = dc_record_row(shape, field, plane, 0),
          components = dc_components_on(shape, field, plane);
      double sign = parity_of(problem, axis, field, plane);
      for (int row = 0; row < 3 * components * shape.n * shape.n; row++)
        image[first + dc_row_in_image(shape.n, components, row)] = sign * record[first + row];
    }
}

static int32_t first_above(const dc_problem *problem, dc_field field) {
  dc_column_shape shape = dc_shape_in(problem);
  return dc_plane_row(shape, field, dc_plane_count(shape) / 2);
}

static void fill_column(const dc_problem *problem, const double *upper, double *record) {
  dc_column_shape shape = dc_shape_in(problem), half = shape;
  int middle = dc_plane_count(shape) / 2;
  half.layers /= 2;
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
    for (int k = -middle; k <= middle; k++) {
      const double *from = upper + dc_record_row(half, field, k < 0 ? -k : k, 0);
      double *to = record + dc_record_row(shape, field, middle + k, 0),
             sign = k < 0 ? parity_of(problem, 2, field, -k) : 1;
      for (int row = 0; row < 3 * dc_components_on(shape, field, middle + k) * shape.n * shape.n;
           row++)
        to[row] = sign * from[row];
    }
}

const dc_mirror_methods dc_prism_mirrors = {.reflect = reflect,
                                            .phase_corner = phase_corner,
                                            .reflect_record = reflect_record,
                                            .first_above = first_above,
                                            .fill_column = fill_column};

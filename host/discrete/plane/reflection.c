// An image's micro-cells 1 and 2 are swapped, and so are ξ and η. That turns the curl's sign, so
// the scalar and the covariant components have opposite parities.
#include "reflection.h"

static double parity_of(const dc_problem *problem, int axis, dc_field field) {
  return (problem->mirrors.walls[axis] == DC_PINNED_WALL) == (field == DC_SCALAR) ? 1 : -1;
}

static int corner_of(int n, dc_unknown u) {
  return u.position / (n * n) % 3;
}

static int phase_corner(const dc_problem *problem, dc_unknown u) {
  return u.field == DC_VECTOR ? corner_of(problem->basis.n, u) : -1;
}

// Loads and taps name the scalar's nodes by the places of e_ξ.
static double reflect(const dc_problem *problem, int axis, dc_unknown *u) {
  int n = problem->basis.n, component = u->position / (3 * n * n),
      k = dc_corner_in_image(corner_of(n, *u)), along = u->position / n % n,
      across = u->position % n;
  u->position = u->field == DC_VECTOR ? ((3 * (1 - component) + k) * n + along) * n + across
                : u->is_load          ? dc_vector_node(n, 0, k, across, along)
                                      : dc_scalar_tap(n, k, across, along);
  return parity_of(problem, axis, u->field);
}

static void reflect_record(const dc_problem *problem, int axis, const double *record,
                           double *image) {
  int n = problem->basis.n, scalars = dc_scalar_size(n);
  double scalar = parity_of(problem, axis, DC_SCALAR), vector = parity_of(problem, axis, DC_VECTOR);
  for (int node = 0; node < 3 * n * n; node++) {
    int k = node / (n * n), other = dc_corner_in_image(k), i = node / n % n, j = node % n;
    image[dc_scalar_node(n, other, j, i)] = scalar * record[dc_scalar_node(n, k, i, j)];
    for (int c = 0; c < 2; c++)
      image[scalars + dc_vector_node(n, 1 - c, other, j, i)] =
          vector * record[scalars + dc_vector_node(n, c, k, i, j)];
  }
}

const dc_mirror_methods dc_plane_mirrors = {
    .reflect = reflect, .phase_corner = phase_corner, .reflect_record = reflect_record};

#include "bands.h"

#include "modes.h"
#include "plan/periodic.h"

#include <math.h>

static bool solve_point(const dc_problem *problem, double dt_max, const double k[2],
                        double *frequencies, dc_error *error) {
  const dc_case *c = problem->c;
  dc_domain domain = problem->mesh.domain;
  dc_cavity cavity = {.problem = problem, .domain = &domain, .dt_max = dt_max};
  domain.is_complex = k[0] != 0 || k[1] != 0;
  dc_along_periods(&problem->mesh, k, domain.bloch);
  bool ok = dc_cavity_check(&cavity, "bands", c->bands.count, 0, error) &&
            dc_cavity_assemble(&cavity, error) &&
            dc_cavity_solve(&cavity, c->bands.count, 0, frequencies, error);
  for (int band = 0; ok && band < c->bands.count; band++)
    frequencies[band] = sqrt(frequencies[band]) / (2 * M_PI);
  dc_pool_free(&cavity.pool);
  return ok;
}

// Bands that cross between two points of the path seem to leave a gap. It is as narrow as they move
// from one point to the next, and at its narrowest neither of them turns at a corner of the path.
static bool may_cross(const dc_case *c, const double *f, int band, int point) {
  int count = c->bands.count;
  const double *at = f + point * count + band;
  double moves = 0;
  for (int step = -1; step <= 1; step += 2)
    if (point + step >= 0 && point + step < c->bands.point_count)
      moves = fmax(moves, fabs(at[step * count] - at[0]) + fabs(at[step * count + 1] - at[1]));
  return point % (c->bands.leg_points - 1) != 0 && at[1] - at[0] < moves / 2;
}

static void find_gaps(const dc_case *c, dc_bands *bands) {
  const double narrowest = 1e-4; // bands that touch are parted by less, on a fair mesh
  for (int band = 0; band + 1 < c->bands.count; band++) {
    dc_gap gap = {band + 1, 0, INFINITY};
    bool crosses = false;
    for (int point = 0; point < c->bands.point_count; point++) {
      gap.from = fmax(gap.from, bands->frequencies[point * c->bands.count + band]);
      gap.to = fmin(gap.to, bands->frequencies[point * c->bands.count + band + 1]);
      crosses |= may_cross(c, bands->frequencies, band, point);
    }
    if (!crosses && gap.to > gap.from * (1 + narrowest)) bands->gaps[bands->gap_count++] = gap;
  }
}

bool dc_find_bands(const dc_problem *problem, double dt_max, dc_progress *progress, void *user,
                   dc_pool *pool, dc_bands *result, dc_error *error) {
  const dc_case *c = problem->c;
  dc_bands bands = {DC_NEW(pool, double, c->bands.point_count * c->bands.count), 0,
                    DC_NEW(pool, dc_gap, c->bands.count)};
  if (!dc_pool_ok(pool, error)) return false;
  for (int point = 0; point < c->bands.point_count; point++) {
    const double *k = c->bands.points[point];
    if (!dc_along_periods(&problem->mesh, k, (double[2]){0}))
      return dc_refuse(
          error,
          "%s: the walls are periodic only along (%.6g, %.6g), and the path's point (%.6g, %.6g) "
          "is not: keep the path in that direction, or make the other sides periodic too",
          c->bands.place, problem->mesh.periods[0][0], problem->mesh.periods[0][1], k[0], k[1]);
  }
  for (int point = 0; point < c->bands.point_count; point++) {
    if (!solve_point(problem, dt_max, c->bands.points[point],
                     bands.frequencies + point * c->bands.count, error))
      return false;
    if (progress && !progress(point + 1, c->bands.point_count, user)) {
      dc_error_set(error, DC_STOPPED, "stopped after %d of %d wave vectors", point + 1,
                   c->bands.point_count);
      return false;
    }
  }
  find_gaps(c, &bands);
  *result = bands;
  return true;
}

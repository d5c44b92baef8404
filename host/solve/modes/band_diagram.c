#include "band_diagram.h"

#include "cavity.h"
#include "discrete/section/masses.h"

#include <math.h>
#include <string.h>

enum { MOST_DEGENERATE = 12 };

typedef struct {
  const dc_form *form;
  const dc_band_request *request;
  dc_cavity cavity;
  double (*offsets)[2]; // [micro-cell]
  dc_cavity_mode *modes;
  dc_error *error;
} solver;

double dc_path_direction(const dc_band_request *r, int point, double unit[2]) {
  int from = point + 1 < r->point_count ? point : point - 1;
  for (int d = 0; d < 2; d++)
    unit[d] = from < 0 ? 0 : r->points[from + 1][d] - r->points[from][d];
  if (unit[0] == 0 && unit[1] == 0) memcpy(unit, r->axis, 2 * sizeof *unit);
  double length = hypot(unit[0], unit[1]);
  for (int d = 0; d < 2; d++)
    unit[d] /= length;
  return from == point || from < 0 ? 1 : -1;
}

// a* (dT/dk) b along a direction. Only the curls see the phases, which the dual nodes' fields
// carry.
static dc_complex by_wave_vector(const solver *s, const double unit[2], const dc_complex *a,
                                 const dc_complex *b) {
  const dc_form *form = s->form;
  size_t size = dc_cell_size(form);
  dc_complex sum = 0, load[DC_COMPONENTS * DC_MAX_CELL];
  for (int32_t cell = 0; cell < 3 * form->domain->count; cell++, a += size, b += size) {
    double rate = unit[0] * s->offsets[cell][0] + unit[1] * s->offsets[cell][1];
    if (rate == 0) continue;
    memset(load, 0, size * sizeof *load);
    dc_add_curls(form, (dc_curls){1, dc_azimuthal_beta(form)}, dc_all_components(form), b, load);
    for (int k = 0; k < (int)size; k++)
      sum +=
          DC_I * (dc_on_dual_nodes(k / dc_cell_nodes(form)) ? -rate : rate) * conj(a[k]) * load[k];
  }
  return sum;
}

typedef struct {
  double side;
} ordering;

static double rank_slope(const void *context, dc_complex value) {
  return ((const ordering *)context)->side * creal(value);
}

// Where bands meet, their slopes are the eigenvalues of dT/dk among them. They are in the order
// that the bands have on the path's side.
static bool find_velocities(const solver *s, int point, int first, int count, double *velocities) {
  dc_complex matrix[MOST_DEGENERATE * MOST_DEGENERATE], basis[MOST_DEGENERATE * MOST_DEGENERATE];
  double unit[2];
  ordering order = {dc_path_direction(s->request, point, unit)};
  const dc_cavity_mode *modes = s->modes + first;
  for (int k = 0; k < count * count; k++)
    matrix[k] = by_wave_vector(s, unit, modes[k % count].fields, modes[k / count].fields);
  dc_schur schur = {count, matrix, basis};
  if (!dc_schur_decompose(&schur, true, rank_slope, &order, count, s->error)) return false;
  for (int k = 0; k < count && first + k < s->request->count; k++)
    velocities[first + k] =
        modes[k].square > 0 ? creal(dc_schur_value(&schur, k)) / (2 * sqrt(modes[k].square)) : 0;
  return true;
}

// The band that begins at the frequency 0 is a straight line there, whose slope a point nearby has.
static bool find_long_wave_velocity(solver *s, int point, double *velocity) {
  const double *k = s->request->points[point];
  double unit[2], side = dc_path_direction(s->request, point, unit), slowest = INFINITY;
  for (int32_t t = 0; t < s->form->domain->count; t++)
    slowest = fmin(slowest, dc_wave_speed(&s->form->domain->triangles[t]));
  double step = side * 1e-3 * sqrt(s->cavity.spacing) / slowest;
  dc_pool pool = {0};
  dc_cavity_mode *modes;
  int count;
  dc_cavity_request nearby = {(double[]){k[0] + step * unit[0], k[1] + step * unit[1]}, 1, 1e-6, 0};
  bool ok = dc_cavity_solve(&s->cavity, nearby, &pool, &modes, &count, s->error);
  if (ok) *velocity = sqrt(modes->square) / step;
  dc_pool_free(&pool);
  return ok;
}

static bool solve_point(solver *s, int point, double *frequencies, double *velocities) {
  const dc_band_request *r = s->request;
  const double meeting = fmin(r->accuracy / 10, 1e-4); // Bands that are nearer than this meet.
  dc_pool pool = {0};
  dc_cavity_request request = {r->points[point], r->count, fmin(r->accuracy / 10, 1e-4),
                               2 * meeting};
  int found = 0;
  bool ok = dc_cavity_solve(&s->cavity, request, &pool, &s->modes, &found, s->error);
  for (int band = 0, first = 0; ok && band < found && first < r->count; band++) {
    double square = s->modes[band].square;
    if (band < r->count) frequencies[band] = sqrt(square) / (2 * M_PI);
    if (band + 1 < found && band + 1 - first < MOST_DEGENERATE &&
        fabs(s->modes[band + 1].square - square) < 2 * meeting * square)
      continue;
    ok = find_velocities(s, point, first, band + 1 - first, velocities);
    first = band + 1;
  }
  dc_pool_free(&pool);
  return ok && (frequencies[0] > 0 || find_long_wave_velocity(s, point, velocities));
}

// Bands that cross between two points of the path seem to leave a gap. It is as narrow as they move
// from one point to the next, and at its narrowest neither of them turns at a corner of the path.
static bool may_cross(const dc_band_request *r, const double *f, int band, int point) {
  const double *at = f + point * r->count + band;
  double moves = 0;
  for (int step = -1; step <= 1; step += 2)
    if (point + step >= 0 && point + step < r->point_count)
      moves =
          fmax(moves, fabs(at[step * r->count] - at[0]) + fabs(at[step * r->count + 1] - at[1]));
  return point % (r->leg_points - 1) != 0 && at[1] - at[0] < moves / 2;
}

void dc_find_gaps(const dc_band_request *r, dc_bands *bands) {
  const double narrowest = 1e-4; // bands that touch are parted by less, on a fair mesh
  for (int band = 0; band + 1 < r->count; band++) {
    dc_gap gap = {band + 1, 0, INFINITY};
    bool crosses = false;
    for (int point = 0; point < r->point_count; point++) {
      gap.from = fmax(gap.from, bands->frequencies[point * r->count + band]);
      gap.to = fmin(gap.to, bands->frequencies[point * r->count + band + 1]);
      crosses |= may_cross(r, bands->frequencies, band, point);
    }
    if (!crosses && gap.to > gap.from * (1 + narrowest)) bands->gaps[bands->gap_count++] = gap;
  }
}

bool dc_find_bands(const dc_form *form, const dc_band_request *request, dc_pool *pool,
                   dc_bands *result, dc_error *error) {
  int count = request->count, points = request->point_count;
  dc_pool scratch = {0};
  solver s = {form, request, .error = error};
  s.offsets = dc_pool_alloc(&scratch, 3 * (size_t)form->domain->count, sizeof *s.offsets);
  dc_bands bands = {DC_NEW(pool, double, points *count), DC_NEW(pool, double, points *count),
                    .gaps = DC_NEW(pool, dc_gap, count)};
  bool ok = dc_pool_ok(pool, error) && dc_pool_ok(&scratch, error) &&
            dc_cavity_open(&s.cavity, form, pow(2 * M_PI * request->near, 2), error);
  for (int32_t cell = 0; ok && cell < 3 * form->domain->count; cell++)
    dc_cell_offset(form->domain, cell, s.offsets[cell]);
  for (int point = 0; ok && point < points; point++)
    ok = solve_point(&s, point, bands.frequencies + point * count,
                     bands.velocities + point * count) &&
         dc_go_on(request->progress, point + 1, points, "wave vectors", error);
  dc_cavity_close(&s.cavity);
  dc_pool_free(&scratch);
  if (!ok) return false;
  dc_find_gaps(request, &bands);
  *result = bands;
  return true;
}

#include "radiation.h"

#include "discrete/plane/edge_fields.h"
#include "engine/monitors.h"
#include "plan/added_weight.h"
#include "radiators.h"
#include "spaces.h"

#include <math.h>

typedef struct {
  int count;
  dc_open_space spaces[DC_MOST_SPACES];
} surroundings;

const void *dc_surround_mesh(dc_coupler *b, const char *place) {
  surroundings *s = DC_NEW(b->kept, surroundings, 1);
  if (!dc_pool_ok(b->kept, b->error)) return NULL;
  return dc_tap_spaces(b, place, s->spaces, &s->count) ? s : NULL;
}

// A space at one frequency.
typedef struct {
  const dc_open_space *space;
  dc_radiator *radiators;
  double k;
} emitter;

static double complex amplitude_towards(const emitter *e, double angle) {
  const double grazing = 1e-12;
  const dc_open_space *s = e->space;
  double d[2] = {cos(angle), sin(angle)}, rise = d[s->axis];
  if (s->image && s->sign * rise < -grazing) return 0;
  double complex sum = dc_sum_radiators(e->radiators, s->contour.point_count, e->k, d);
  if (!s->image) return sum;
  d[s->axis] = -rise;
  return sum + s->image * cexp(-2 * e->k * s->level * rise * (double complex)I) *
                   dc_sum_radiators(e->radiators, s->contour.point_count, e->k, d);
}

// Along a screen, where two spaces meet, the greater counts.
static bool radiate(const dc_problem *problem, const dc_open_space *space,
                    const dc_curve_fields *fields, int f, double complex unit, int angles,
                    double *far_field) {
  const dc_domain *domain = &problem->mesh.domain;
  const dc_triangle *medium = dc_front_of(domain, space->contour.points);
  double frequency = problem->band.ascending[f], omega = 2 * M_PI * frequency,
         scalar = creal(dc_weight_of(domain, medium, DC_SCALAR, frequency)),
         vector = creal(dc_weight_of(domain, medium, DC_VECTOR, frequency)),
         scale = 1 / (8 * M_PI * omega * vector);
  dc_pool pool = {0};
  emitter e = {space, DC_NEW(&pool, dc_radiator, space->contour.point_count),
               omega * sqrt(scalar * vector)};
  if (!e.radiators) return false;
  for (int64_t k = 0; k < space->contour.point_count; k++) {
    int64_t at = k * problem->band.count + f;
    e.radiators[k] = dc_radiator_at(&space->contour.points[k], e.k, omega * vector,
                                    ((const double complex *)fields->scalar)[at] / unit,
                                    ((const double complex *)fields->vector)[at] / unit);
  }
  for (int k = 0; k < angles; k++) {
    double power = scale * pow(cabs(amplitude_towards(&e, 2 * M_PI * k / angles)), 2);
    if (isnan(power) || power > far_field[k]) far_field[k] = power;
  }
  dc_pool_free(&pool);
  return true;
}

static bool add_space(const dc_monitors *m, const dc_open_space *space, dc_radiated result,
                      dc_error *error) {
  dc_pool scratch = {0};
  dc_curve_fields fields;
  bool ok = dc_curve_fields_of(m, space->spectrum, &scratch, &fields, error);
  int failures = 0;
#pragma omp parallel for num_threads(m->threads) reduction(+ : failures)
  for (int f = 0; f < (ok ? m->problem->band.count : 0); f++)
    failures += !radiate(m->problem, space, &fields, f, result.unit[f], result.angles,
                         result.far_field + f * result.angles);
  dc_pool_free(&scratch);
  return ok && (failures == 0 || dc_fail(error, "out of memory"));
}

bool dc_find_radiation(const void *placed, const dc_monitors *monitors, dc_radiated result,
                       dc_error *error) {
  const surroundings *s = placed;
  for (int k = 0; k < s->count; k++)
    if (!add_space(monitors, &s->spaces[k], result, error)) return false;
  return true;
}

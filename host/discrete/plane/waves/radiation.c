#include "radiation.h"

#include "discrete/plane/edge_fields.h"
#include "engine/monitors.h"
#include "radiators.h"

#include <math.h>
#include <stdlib.h>

// A side that is tapped. On a ray, `absorbed` is ∫σ from the box to `start`.
typedef struct {
  int32_t side;
  int face;
  bool on_ray;
  double start, absorbed;
} stretch;

typedef struct {
  dc_background background;
  int spectrum;
  dc_contour contour;
  int32_t count;
  stretch *stretches;
} surroundings;

static bool add_stretch(dc_coupler *b, surroundings *s, stretch own) {
  if (!DC_GROW(b->kept, s->stretches, s->count)) return dc_pool_ok(b->kept, b->error);
  s->stretches[s->count++] = own;
  return true;
}

static int compare_stretches(const void *a, const void *b) {
  return dc_compare_numbers(&((const stretch *)a)->start, &((const stretch *)b)->start);
}

// The line of one face beyond a corner of the box, seen from the middle.
static bool add_ray(dc_coupler *b, surroundings *s, int face, int sign) {
  const dc_background *g = &s->background;
  int axis = g->axis, first = s->count;
  double line = (face % 2 ? g->box.high : g->box.low)[1 - axis],
         edge = sign * (sign > 0 ? g->box.high : g->box.low)[axis], absorbed = 0;
  for (int32_t side = 3 * g->domain->inner_count; side < 3 * b->domain->count; side++) {
    const dc_triangle *t = &b->domain->triangles[side / 3];
    const double *from = t->corner[side % 3], *to = t->corner[dc_next(side % 3)];
    double start = fmin(sign * from[axis], sign * to[axis]);
    if (fabs(from[1 - axis] - line) > g->slack || fabs(to[1 - axis] - line) > g->slack) continue;
    if (start < edge - g->slack || (dc_centroid_along(t, 1 - axis) < line) != face % 2) continue;
    if (!add_stretch(b, s, (stretch){side, face, true, .start = start})) return false;
  }
  qsort(s->stretches + first, (size_t)(s->count - first), sizeof *s->stretches, compare_stretches);
  for (stretch *own = s->stretches + first; own < s->stretches + s->count; own++) {
    const dc_triangle *t = &b->domain->triangles[own->side / 3];
    own->absorbed = absorbed;
    absorbed += t->sigma[axis] * dc_side_length(t, own->side % 3);
  }
  return true;
}

static bool list_stretches(dc_coupler *b, surroundings *s) {
  const dc_background *g = &s->background;
  for (int32_t side = 0; side < 3 * g->domain->inner_count; side++)
    if (dc_is_open_side(g->domain, side) &&
        !add_stretch(b, s, (stretch){side, .face = dc_face_of_side(g, side)}))
      return false;
  if (g->outlooks[0].alike && g->outlooks[g->count - 1].alike) return true;
  for (int k = 0; k < 2 * g->count; k++)
    if (!add_ray(b, s, 2 * (1 - g->axis) + k % 2, g->outlooks[k / 2].sign)) return false;
  return true;
}

static bool lets_waves_out(const dc_coupler *b, const dc_background *g) {
  for (int k = 0; k < g->count * b->problem->band.count; k++)
    if (dc_outer_number(b->domain, &g->outlooks[k % g->count],
                        b->problem->band.ascending[k / g->count]) > 0)
      return true;
  return false;
}

const void *dc_surround_mesh(dc_coupler *b, const char *place) {
  surroundings *s = DC_NEW(b->kept, surroundings, 1);
  if (!dc_pool_ok(b->kept, b->error)) return NULL;
  if (!dc_find_background(b, place, "a far field", &s->background)) return NULL;
  if (!lets_waves_out(b, &s->background)) {
    dc_error_set(b->error, DC_BAD_INPUT,
                 "%s: no wave gets far through a lossy medium: make the outermost one lossless",
                 place);
    return NULL;
  }
  if (!list_stretches(b, s)) return NULL;
  int32_t *sides = DC_NEW(&b->scratch, int32_t, s->count);
  if (!dc_pool_ok(&b->scratch, b->error)) return NULL;
  for (int32_t k = 0; k < s->count; k++)
    sides[k] = s->stretches[k].side;
  s->spectrum = dc_begin_spectrum(b, (dc_spectrum){.name = {"far_field", place},
                                                   .count = b->problem->band.count,
                                                   .frequencies = b->problem->band.ascending});
  return dc_tap_contour(b, sides, s->count, &s->contour) ? s : NULL;
}

// The PML stretches a ray's length by 1 + iσ / ω, which its tangential vector has already.
static dc_radiator radiator_of(const surroundings *s, int32_t point, double omega, double complex h,
                               double complex e) {
  const dc_background *g = &s->background;
  const dc_contour_point *p = &s->contour.points[point];
  const stretch *own = &s->stretches[point / (s->contour.point_count / s->count)];
  double sigma = own->on_ray ? dc_front_of(g->domain, p)->sigma[g->axis] : 0;
  double complex longer = 1 + sigma / omega * (double complex)I;
  dc_radiator r = dc_radiator_at(g, p, h * longer, e);
  r.face = own->face;
  r.on_ray = own->on_ray;
  double sign = r.inside > g->box.high[g->axis] ? 1 : -1;
  if (r.on_ray)
    r.stretch = sign * (own->absorbed + sigma * (sign * p->x[g->axis] - own->start)) / omega;
  return r;
}

static bool radiate(const surroundings *s, const dc_monitors *m, const dc_curve_fields *fields,
                    int f, dc_radiated result) {
  const dc_frequency_band *band = &m->problem->band;
  dc_pool pool = {0};
  dc_emitter e;
  bool ok = dc_open_emitter(&s->background, band->ascending[f], s->contour.point_count, &pool, &e);
  for (; ok && e.count < s->contour.point_count; e.count++) {
    int64_t at = e.count * band->count + f;
    e.radiators[e.count] =
        radiator_of(s, (int32_t)e.count, dc_pml_omega(m, f),
                    ((const double complex *)fields->scalar)[at] / result.unit[f],
                    ((const double complex *)fields->vector)[at] / result.unit[f]);
  }
  for (int k = 0; ok && k < result.angles; k++)
    result.far_field[f * result.angles + k] = dc_flux_towards(&e, 2 * M_PI * k / result.angles);
  dc_pool_free(&pool);
  return ok;
}

bool dc_find_radiation(const void *placed, const dc_monitors *m, dc_radiated result,
                       dc_error *error) {
  const surroundings *s = placed;
  dc_pool scratch = {0};
  dc_curve_fields fields;
  bool ok = dc_curve_fields_of(m, s->spectrum, &scratch, &fields, error);
  int failures = 0;
#pragma omp parallel for num_threads(m->threads) reduction(+ : failures)
  for (int f = 0; f < (ok ? m->problem->band.count : 0); f++)
    failures += !radiate(s, m, &fields, f, result);
  dc_pool_free(&scratch);
  return ok && (failures == 0 || dc_fail(error, "out of memory"));
}

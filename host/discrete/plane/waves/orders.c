#include "orders.h"

#include "discrete/plane/edge_fields.h"
#include "plan/added_weight.h"

#include <math.h>

// The line where the wave enters or leaves. Its normal points into the mesh.
typedef struct {
  const dc_problem *problem;
  const dc_contour *contour;
  dc_curve_fields fields;
  int axis; // along the row
  double period;
} face;

// An order at one frequency. Its scalars are those at the origin.
typedef struct {
  double complex inwards, outwards;
  double admittance; // its real part; 0 if the order does not travel
} order_waves;

static double complex weight_at(const face *s, dc_field field, int f) {
  const dc_domain *domain = &s->problem->mesh.domain;
  return dc_weight_of(domain, dc_front_of(domain, s->contour->points), field,
                      s->problem->band.ascending[f]);
}

static double complex squared_number(const face *s, int f) {
  return pow(2 * M_PI * s->problem->band.ascending[f], 2) * weight_at(s, DC_SCALAR, f) *
         weight_at(s, DC_VECTOR, f);
}

static double number_along(const face *s, int order) {
  return s->problem->mesh.domain.bloch[s->axis] + 2 * M_PI * order / s->period;
}

// A lossy medium's orders keep the size that they have on the face.
static order_waves split(const face *s, int order, int f) {
  double along = number_along(s, order);
  double complex square = squared_number(s, f) - along * along, across = csqrt(square);
  if (creal(square) <= 1e-12 * along * along) return (order_waves){0};
  double complex admittance = across / (2 * M_PI * s->problem->band.ascending[f] *
                                        weight_at(s, DC_VECTOR, f)),
                 h = 0, e = 0;
  const dc_contour_point *points = s->contour->points;
  for (int64_t k = 0; k < s->contour->point_count; k++) {
    int64_t at = k * s->problem->band.count + f;
    double complex turn = cexp(-along * points[k].x[s->axis] * (double complex)I) / s->period;
    h += turn * points[k].length * ((const double complex *)s->fields.scalar)[at];
    e += turn * ((const double complex *)s->fields.vector)[at];
  }
  double depth = points->normal[1 - s->axis] * points->x[1 - s->axis];
  double complex turn = cexp(creal(across) * depth * (double complex)I);
  return (order_waves){(h + e / admittance) / 2 / turn, (h - e / admittance) / 2 * turn,
                       fabs(creal(admittance))};
}

// Only a uniform and isotropic medium has plane waves for its modes.
static bool has_orders(const face *s) {
  const dc_domain *domain = &s->problem->mesh.domain;
  for (int32_t k = 0; k < s->contour->point_count; k++) {
    const dc_triangle *t = dc_front_of(domain, &s->contour->points[k]);
    if (!dc_same_material(t, dc_front_of(domain, s->contour->points))) return false;
    if (t->grading || dc_is_anisotropic(domain, t)) return false;
  }
  return true;
}

static void add_orders(const face *s, bool transmitted, const order_waves *incident, dc_pool *pool,
                       dc_scattered *result) {
  int count = s->problem->band.count;
  double most = 0;
  for (int f = 0; f < count; f++)
    most = fmax(most, creal(squared_number(s, f)));
  double spacing = 2 * M_PI / s->period, reach = sqrt(most) * (1 - 1e-12);
  for (int m = (int)floor((-reach - number_along(s, 0)) / spacing) + 1; number_along(s, m) < reach;
       m++) {
    dc_order *o = dc_add_order(s->problem, transmitted, (int[]){m, 0}, pool, result);
    for (int f = 0; o && f < count; f++) {
      order_waves own = split(s, m, f);
      dc_set_amplitude(o, 0, f,
                       own.outwards / incident[f].inwards *
                           sqrt(own.admittance / incident[f].admittance));
    }
  }
}

bool dc_find_orders(const dc_plane_wave *wave, const dc_monitors *m, dc_pool *pool,
                    dc_scattered *result, dc_error *error) {
  int count = m->problem->band.count;
  dc_pool scratch = {0};
  face faces[2];
  order_waves *incident = DC_NEW(&scratch, order_waves, count);
  result->order_count = 0;
  result->orders = NULL;
  bool ok = dc_pool_ok(&scratch, error);
  for (int k = 0; ok && k < 2; k++) {
    faces[k] = (face){m->problem, &wave->contours[k], .axis = wave->given->direction[0] != 0};
    for (int32_t point = 0; point < wave->contours[k].point_count; point++)
      faces[k].period += wave->contours[k].points[point].length;
    ok = dc_curve_fields_of(m, wave->first_spectrum + k, &scratch, &faces[k].fields, error);
  }
  for (int f = 0; ok && f < count; f++) {
    incident[f] = split(&faces[0], 0, f);
    result->incident[f] = incident[f].inwards;
  }
  for (int k = 0; ok && k < 2; k++) {
    bool is_whole = fabs(faces[k].period / faces[0].period - 1) < 1e-6; // no wall takes a part
    if (is_whole && has_orders(&faces[k])) add_orders(&faces[k], k == 1, incident, pool, result);
  }
  dc_pool_free(&scratch);
  return ok && dc_pool_ok(pool, error);
}

// The radiators of the far field are the points of a closed contour, and the nodes of the objects
// outside it.
#include "widths.h"

#include "analysis/spectra.h"
#include "discrete/plane/edge_fields.h"
#include "objects.h"
#include "plan/added_weight.h"
#include "radiators.h"

#include <math.h>

// At one frequency, and for an incident wave of size 1.
typedef struct {
  const dc_problem *problem;
  const dc_plane_wave *wave;
  const dc_triangle *medium;
  int index;
  double omega, k, intensity;
  double complex pulse;
  int64_t count;
  dc_radiator *radiators;
} emission;

static double dot(const double a[2], const double b[2]) {
  return a[0] * b[0] + a[1] * b[1];
}

static double squared(double complex z) {
  return creal(z) * creal(z) + cimag(z) * cimag(z);
}

// Gives the power that enters the contour.
static double add_contour(emission *s, const dc_contour *contour, const dc_curve_fields *fields) {
  double entering = 0;
  for (int64_t k = 0; k < contour->point_count; k++) {
    const dc_contour_point *p = &contour->points[k];
    int64_t at = k * s->problem->band.count + s->index;
    double complex h = ((const double complex *)fields->scalar)[at] / s->pulse,
                   e = ((const double complex *)fields->vector)[at] / s->pulse;
    entering += creal(e * conj(h));
    s->radiators[s->count++] = dc_radiator_at(p, s->k, s->omega * s->medium->vector_weight, h, e);
  }
  return entering;
}

// Gives the power that the nodes absorb. The power's flow is h (e_y, -e_x).
static double add_nodes(emission *s, const dc_monitors *m, const double complex *taps) {
  const dc_domain *domain = &s->problem->mesh.domain;
  const dc_objects *o = &s->wave->objects;
  const double(*turn)[2] = m->problem->physics->turn;
  double absorbed = 0, frequency = m->problem->band.ascending[s->index];
  // The extra sweeps take the scalar's second derivative as if its weight were the base, so inside
  // a dispersive object the scalar differs from the field that its surroundings see.
  double pole_lag = m->levelled ? pow(s->omega * m->dt, 2) / 12 : 0;
  taps += s->index;
  for (const dc_object_node *p = o->nodes; p < o->nodes + o->node_count; p++) {
    if (p->surface) {
      absorbed += s->omega * p->area * cimag(dc_dispersive_part(p->surface, frequency)) *
                  squared((taps[0] + taps[m->problem->band.count]) *
                          dc_field_gain(m, DC_VECTOR, frequency) / s->pulse);
      taps += 2 * m->problem->band.count;
      continue;
    }
    const dc_triangle *t = &domain->triangles[p->hit.cell / 3];
    double base = dc_base_weight(t, p->field);
    double complex added = dc_dispersion_of(domain, t, p->field, frequency), u[2] = {0, 0},
                   shift = added - dc_base_weight(s->medium, p->field),
                   scale = -s->omega * p->area * (double complex)I;
    for (int k = 0; k < (p->field == DC_VECTOR ? 2 : 1); k++, taps += m->problem->band.count)
      u[k] = *taps * dc_field_gain(m, p->field, frequency) / s->pulse;
    if (p->field == DC_SCALAR) u[0] *= 1 - pole_lag * added / (base * p->grade.xx);
    absorbed += s->omega * p->area * cimag(added) * (squared(u[0]) + squared(u[1]));
    if (!p->radiates) continue;
    dc_radiator *r = &s->radiators[s->count++];
    *r = (dc_radiator){.x = p->x};
    if (p->field == DC_SCALAR) {
      r->monopole =
          scale * s->omega * s->medium->vector_weight * (base * p->grade.xx + shift) * u[0];
      continue;
    }
    double complex ex = turn[0][0] * u[0] + turn[0][1] * u[1],
                   ey = turn[1][0] * u[0] + turn[1][1] * u[1];
    r->dipole[0] = scale * s->k * (base * (p->grade.xy * ex + p->grade.yy * ey) + shift * ey);
    r->dipole[1] = -scale * s->k * (base * (p->grade.xx * ex + p->grade.xy * ey) + shift * ex);
  }
  return absorbed;
}

// The width for each radian.
static double far_field(const emission *s, double angle) {
  const double d[2] = {cos(angle), sin(angle)};
  return squared(dc_sum_radiators(s->radiators, s->count, s->k, d)) / (8 * M_PI * s->k);
}

// The far field has hardly more periods than k times the radiators' diameter, so the trapezoidal
// rule is exact with a few angles beyond that.
static double whole_far_field(const emission *s) {
  double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY}, sum = 0;
  if (s->count == 0) return 0;
  for (int64_t k = 0; k < 2 * s->count; k++) {
    low[k % 2] = fmin(low[k % 2], s->radiators[k / 2].x[k % 2]);
    high[k % 2] = fmax(high[k % 2], s->radiators[k / 2].x[k % 2]);
  }
  double periods = s->k * hypot(high[0] - low[0], high[1] - low[1]);
  int angles = (int)(periods + 5 * cbrt(periods)) + 6;
  for (int k = 0; k < angles; k++)
    sum += far_field(s, 2 * M_PI * k / angles);
  return 2 * M_PI * sum / angles;
}

// On the contour that launches it, the incident wave is known.
static double power_less_incident(const emission *s, const dc_contour *contour) {
  const double *d = s->wave->given->direction;
  double leaving = 0;
  for (int32_t k = 0; k < contour->point_count; k++) {
    const dc_contour_point *p = &contour->points[k];
    const dc_radiator *r = &s->radiators[k];
    double complex incident =
                       cexp((s->omega * s->wave->origin + s->k * dot(p->x, d)) * (double complex)I),
                   h = (r->dipole[0] * p->normal[0] + r->dipole[1] * p->normal[1]) /
                       (s->k * p->length),
                   e = r->monopole / (s->omega * s->medium->vector_weight);
    leaving -=
        creal((e - incident * s->intensity * dot(p->normal, d) * p->length) * conj(h - incident));
  }
  return leaving;
}

typedef struct {
  dc_curve_fields contour;
  double complex *nodes; // [tap][frequency]
} readings;

static bool find_at(const dc_plane_wave *wave, const dc_monitors *m, const readings *read, int f,
                    dc_widths widths) {
  const dc_problem *problem = m->problem;
  const dc_contour *contour = &wave->contours[0];
  const dc_objects *objects = &wave->objects;
  const dc_triangle *medium = dc_background_of(&problem->mesh.domain);
  double omega = 2 * M_PI * problem->band.ascending[f], speed = dc_wave_speed(medium);
  dc_pool pool = {0};
  emission s = {.problem = problem,
                .wave = wave,
                .medium = medium,
                .index = f,
                .omega = omega,
                .k = omega / speed,
                .intensity = 1 / (speed * medium->vector_weight),
                .pulse = dc_pulse_spectrum(problem->experiment.pulse, problem->band.ascending[f]),
                .radiators =
                    DC_NEW(&pool, dc_radiator, contour->point_count + objects->node_count + 1)};
  if (!s.radiators) return false;
  double entering = add_contour(&s, contour, &read->contour),
         lost = objects->node_count ? add_nodes(&s, m, read->nodes) : 0;
  widths.absorbed[f] = (objects->hold_loss ? lost : entering) / s.intensity;
  widths.scattered[f] = problem->experiment.choices.at_objects
                            ? whole_far_field(&s)
                            : power_less_incident(&s, contour) / s.intensity;
  for (int k = 0; k < wave->given->angles; k++)
    widths.far_field[(int64_t)f * wave->given->angles + k] =
        far_field(&s, 2 * M_PI * k / wave->given->angles);
  dc_pool_free(&pool);
  return true;
}

bool dc_find_widths(const dc_plane_wave *wave, const dc_monitors *m, dc_widths widths,
                    dc_error *error) {
  const dc_problem *problem = m->problem;
  dc_pool pool = {0};
  readings read = {0};
  if (problem->experiment.choices.at_objects)
    read.nodes = dc_tap_spectra(m, wave->first_spectrum + 1, &pool);
  bool ok = dc_curve_fields_of(m, wave->first_spectrum, &pool, &read.contour, error);
  int failures = 0;
#pragma omp parallel for num_threads(m->threads) reduction(+ : failures)
  for (int f = 0; f < (ok ? problem->band.count : 0); f++)
    failures += !find_at(wave, m, &read, f, widths);
  dc_pool_free(&pool);
  return ok && (failures == 0 || dc_fail(error, "out of memory"));
}

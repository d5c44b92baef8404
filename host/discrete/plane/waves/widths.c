// The radiators of the far field are the points of a closed contour, and the nodes of the objects
// outside it.
#include "widths.h"

#include "analysis/spectra.h"
#include "discrete/plane/edge_fields.h"
#include "layered_wave.h"
#include "objects.h"
#include "plan/added_weight.h"
#include "radiators.h"

#include <math.h>

// At one frequency, and for an incident wave of size 1.
typedef struct {
  const dc_problem *problem;
  const dc_plane_wave *wave;
  int index;
  double omega, k, intensity;
  double complex pulse;
  dc_emitter emitter;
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
    s->emitter.radiators[s->emitter.count++] = dc_radiator_at(&s->wave->background, p, h, e);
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
                   scale = -s->omega * p->area * (double complex)I;
    for (int k = 0; k < (p->field == DC_VECTOR ? 2 : 1); k++, taps += m->problem->band.count)
      u[k] = *taps * dc_field_gain(m, p->field, frequency) / s->pulse;
    if (p->field == DC_SCALAR) u[0] *= 1 - pole_lag * added / (base * p->grade.xx);
    absorbed += s->omega * p->area * cimag(added) * (squared(u[0]) + squared(u[1]));
    if (!p->radiates) continue;
    const dc_background *g = &s->wave->background;
    double complex shift = added - dc_weight_of(domain, dc_layer_of(g, t), p->field, frequency);
    dc_radiator *r = &s->emitter.radiators[s->emitter.count++];
    *r = (dc_radiator){.x = {p->x[0], p->x[1]}, .inside = dc_centroid_along(t, g->axis)};
    if (p->field == DC_SCALAR) {
      r->monopole = scale * (base * p->grade.xx + shift) * u[0];
      continue;
    }
    double complex ex = turn[0][0] * u[0] + turn[0][1] * u[1],
                   ey = turn[1][0] * u[0] + turn[1][1] * u[1];
    r->dipole[0] = scale * (base * (p->grade.xy * ex + p->grade.yy * ey) + shift * ey);
    r->dipole[1] = -scale * (base * (p->grade.xx * ex + p->grade.xy * ey) + shift * ex);
  }
  return absorbed;
}

// On the contour that launches it, the incident wave is known.
static double power_less_incident(const emission *s, const dc_contour *contour) {
  const double *d = s->wave->given->direction;
  double leaving = 0;
  for (int32_t k = 0; k < contour->point_count; k++) {
    const dc_contour_point *p = &contour->points[k];
    const dc_radiator *r = &s->emitter.radiators[k];
    double complex incident =
                       cexp((s->omega * s->wave->origin + s->k * dot(p->x, d)) * (double complex)I),
                   h = (r->dipole[0] * p->normal[0] + r->dipole[1] * p->normal[1]) / p->length,
                   e = r->monopole;
    leaving -=
        creal((e - incident * s->intensity * dot(p->normal, d) * p->length) * conj(h - incident));
  }
  return leaving;
}

// What enters a contour then says nothing of what the objects in it absorb.
static bool has_lossy_layers(const dc_background *g, double frequency) {
  for (const dc_outlook *o = g->outlooks; o < g->outlooks + g->count; o++) {
    if (o->stacks->wall <= DC_FIRST_IMPEDANCE) return true;
    for (int k = 0; k < 2 * o->stacks->count; k++)
      if (cimag(dc_dispersion_of(g->domain, o->stacks->strata[k / 2].material, (dc_field)(k % 2),
                                 frequency)) > 0)
        return true;
  }
  return false;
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
  const dc_outlook *entry = dc_entry_of(wave);
  double frequency = problem->band.ascending[f];
  emission s = {.problem = problem,
                .wave = wave,
                .index = f,
                .omega = 2 * M_PI * frequency,
                .k = dc_outer_number(&problem->mesh.domain, entry, frequency),
                .pulse = dc_pulse_spectrum(problem->experiment.pulse, frequency)};
  s.intensity = s.k / s.omega /
                creal(dc_weight_of(&problem->mesh.domain, entry->stacks->strata->material,
                                   DC_VECTOR, frequency));
  dc_pool pool = {0};
  if (!dc_open_emitter(&wave->background, frequency, contour->point_count + objects->node_count,
                       &pool, &s.emitter)) {
    dc_pool_free(&pool);
    return false;
  }
  double entering = add_contour(&s, contour, &read->contour),
         lost = objects->node_count ? add_nodes(&s, m, read->nodes) : 0,
         leaving = problem->experiment.choices.at_objects
                       ? dc_whole_flux(&s.emitter, problem->accuracy / 10)
                       : power_less_incident(&s, contour);
  if (!objects->hold_loss)
    lost = has_lossy_layers(&wave->background, frequency) ? (double)NAN : entering;
  widths.absorbed[f] = lost / s.intensity;
  widths.scattered[f] = leaving / s.intensity;
  for (int k = 0; k < wave->given->angles; k++)
    widths.far_field[(int64_t)f * wave->given->angles + k] =
        dc_flux_towards(&s.emitter, 2 * M_PI * k / wave->given->angles) / s.intensity;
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

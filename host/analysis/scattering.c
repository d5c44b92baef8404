#include "scattering.h"

#include "spectra.h"
#include "widths.h"

#include <math.h>

// One frequency's fields on a gate. The vector is weighted, as in dc_flux_fields.
typedef struct {
  const dc_gate *gate;
  double complex *h, *e;
  size_t stride;
  double omega;
} gate_fields;

static gate_fields fields_at(const dc_monitors *m, int gate, const dc_flux_fields *fields, int f) {
  return (gate_fields){&m->instruments->gates[gate], (double complex *)fields->scalar + f,
                       (double complex *)fields->vector + f, (size_t)m->c->band.count,
                       2 * M_PI * m->c->band.ascending[f]};
}

static double power_to_front(gate_fields g) {
  double sum = 0;
  for (size_t k = 0; k < (size_t)g.gate->point_count; k++)
    sum += creal(g.e[k * g.stride] * conj(g.h[k * g.stride]));
  return sum;
}

static double dot(const double a[2], const double b[2]) {
  return a[0] * b[0] + a[1] * b[1];
}

// Of the one order that enters through a periodic row's gate.
static double incident_power(const dc_domain *domain, gate_fields g) {
  const dc_triangle *medium = &domain->triangles[g.gate->points[0].cell / 3];
  double admittance =
             sqrt(pow(g.omega / dc_wave_speed(medium), 2) - dot(domain->bloch, domain->bloch)) /
             (g.omega * medium->vector_weight),
         length = 0;
  double complex sum = 0;
  for (size_t k = 0; k < (size_t)g.gate->point_count; k++) {
    const dc_gate_point *p = &g.gate->points[k];
    sum += (p->length * g.h[k * g.stride] + g.e[k * g.stride] / admittance) / 2 *
           cexp(-dot(domain->bloch, p->x) * (double complex)I);
    length += p->length;
  }
  return admittance * creal(sum * conj(sum)) / length;
}

static bool find_shares(const dc_problem *problem, const dc_monitors *m, const dc_scattering *s,
                        dc_error *error) {
  const dc_case *c = problem->c;
  dc_pool scratch = {0};
  dc_flux_fields fields[2];
  bool ok = true;
  for (int gate = 0; ok && gate < 2; gate++)
    ok =
        dc_flux_fields_of(m, &problem->basis, c->flux_count + gate, &scratch, &fields[gate], error);
  for (int f = 0; ok && f < c->band.count; f++) {
    gate_fields entry = fields_at(m, 0, &fields[0], f);
    double incident = incident_power(&problem->mesh.domain, entry);
    s->spectra[0][f] = 1 - power_to_front(entry) / incident;
    s->spectra[1][f] = -power_to_front(fields_at(m, 1, &fields[1], f)) / incident + 0.0;
  }
  dc_pool_free(&scratch);
  return ok;
}

bool dc_find_scattering(const dc_problem *problem, const dc_monitors *m, dc_pool *pool,
                        dc_scattering *result, dc_error *error) {
  const dc_case *c = problem->c;
  dc_scattering s = {{DC_NEW(pool, double, c->band.count), DC_NEW(pool, double, c->band.count)},
                     DC_NEW(pool, double, c->scattering.angles),
                     DC_NEW(pool, double, (int64_t)c->band.count * c->scattering.angles)};
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < c->scattering.angles; k++)
    s.angles[k] = 360.0 * k / c->scattering.angles;
  dc_widths widths = {s.spectra[0], s.spectra[1], s.far_field};
  bool ok = c->scattering.periodic ? find_shares(problem, m, &s, error)
                                   : dc_find_widths(problem, m, widths, error);
  if (ok) *result = s;
  return ok;
}

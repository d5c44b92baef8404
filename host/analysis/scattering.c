#include "scattering.h"

#include "case/pulse.h"
#include "spectra.h"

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

// Far away the scalar is this sum over √(8πk r), by Green's formula.
static double far_field(gate_fields g, const dc_triangle *medium, double degrees) {
  const double direction[2] = {cos(degrees * M_PI / 180), sin(degrees * M_PI / 180)};
  double k = g.omega / dc_wave_speed(medium);
  double complex sum = 0;
  for (size_t index = 0; index < (size_t)g.gate->point_count; index++) {
    const dc_gate_point *p = &g.gate->points[index];
    sum += (k * dot(direction, p->normal) * p->length * g.h[index * g.stride] +
            g.omega * medium->vector_weight * g.e[index * g.stride]) *
           cexp(-k * dot(direction, p->x) * (double complex)I);
  }
  return creal(sum * conj(sum)) / (8 * M_PI * k);
}

// Turns the whole field into the scattered one, of an incident wave of size 1.
static void scatter(const dc_problem *problem, gate_fields g, int f, const dc_scattering *result) {
  const dc_case *c = problem->c;
  const dc_triangle *medium = &problem->mesh.domain.triangles[problem->mesh.domain.inner_count];
  const double *d = c->scattering.direction;
  double speed = dc_wave_speed(medium), intensity = 1 / (speed * medium->vector_weight);
  double complex pulse = dc_pulse_spectrum(c->pulse, c->band.ascending[f]);
  result->spectra[1][f] = power_to_front(g) / (intensity * creal(pulse * conj(pulse)));
  for (size_t k = 0; k < (size_t)g.gate->point_count; k++) {
    const dc_gate_point *p = &g.gate->points[k];
    double complex incident =
        cexp(g.omega * (g.gate->origin + dot(p->x, d) / speed) * (double complex)I);
    g.h[k * g.stride] = g.h[k * g.stride] / pulse - incident;
    g.e[k * g.stride] =
        g.e[k * g.stride] / pulse - incident * intensity * dot(p->normal, d) * p->length;
  }
  result->spectra[0][f] = -power_to_front(g) / intensity;
  for (int k = 0; k < c->scattering.angles; k++)
    result->far_field[(int64_t)f * c->scattering.angles + k] =
        far_field(g, medium, result->angles[k]);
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

bool dc_find_scattering(const dc_problem *problem, const dc_monitors *m, dc_pool *pool,
                        dc_scattering *result, dc_error *error) {
  const dc_case *c = problem->c;
  dc_pool scratch = {0};
  dc_flux_fields fields[2];
  dc_scattering s = {{DC_NEW(pool, double, c->band.count), DC_NEW(pool, double, c->band.count)},
                     DC_NEW(pool, double, c->scattering.angles),
                     DC_NEW(pool, double, (int64_t)c->band.count * c->scattering.angles)};
  bool ok = dc_pool_ok(pool, error);
  for (int gate = 0; ok && gate <= c->scattering.periodic; gate++)
    ok =
        dc_flux_fields_of(m, &problem->basis, c->flux_count + gate, &scratch, &fields[gate], error);
  for (int k = 0; ok && k < c->scattering.angles; k++)
    s.angles[k] = 360.0 * k / c->scattering.angles;
#pragma omp parallel for num_threads(m->threads)
  for (int f = 0; f < (ok ? c->band.count : 0); f++) {
    gate_fields entry = fields_at(m, 0, &fields[0], f);
    if (!c->scattering.periodic) {
      scatter(problem, entry, f, &s);
      continue;
    }
    double incident = incident_power(&problem->mesh.domain, entry);
    s.spectra[0][f] = 1 - power_to_front(entry) / incident;
    s.spectra[1][f] = -power_to_front(fields_at(m, 1, &fields[1], f)) / incident + 0.0;
  }
  dc_pool_free(&scratch);
  if (ok) *result = s;
  return ok;
}

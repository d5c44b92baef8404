#include "shares.h"

#include "analysis/spectra.h"
#include "discrete/plane/edge_fields.h"
#include "plan/added_weight.h"

#include <math.h>

// One frequency's fields on a contour. The vector is weighted, as in dc_curve_fields.
typedef struct {
  const dc_contour *contour;
  double complex *h, *e;
  size_t stride;
  double omega;
} contour_fields;

static contour_fields fields_at(const dc_monitors *m, const dc_contour *contour,
                                const dc_curve_fields *fields, int f) {
  return (contour_fields){contour, (double complex *)fields->scalar + f,
                          (double complex *)fields->vector + f, (size_t)m->problem->band.count,
                          2 * M_PI * m->problem->band.ascending[f]};
}

static double power_to_front(contour_fields g) {
  double sum = 0;
  for (size_t k = 0; k < (size_t)g.contour->point_count; k++)
    sum += creal(g.e[k * g.stride] * conj(g.h[k * g.stride]));
  return sum;
}

static double dot(const double a[2], const double b[2]) {
  return a[0] * b[0] + a[1] * b[1];
}

// Of the one order that enters through a periodic row's contour.
static double incident_power(const dc_domain *domain, contour_fields g) {
  const dc_triangle *medium = &domain->triangles[g.contour->points[0].cell / 3];
  double frequency = g.omega / (2 * M_PI), number = dc_lossless_number(domain, medium, frequency),
         admittance = sqrt(number * number - dot(domain->bloch, domain->bloch)) /
                      (g.omega * creal(dc_weight_of(domain, medium, DC_VECTOR, frequency))),
         length = 0;
  double complex sum = 0;
  for (size_t k = 0; k < (size_t)g.contour->point_count; k++) {
    const dc_contour_point *p = &g.contour->points[k];
    sum += (p->length * g.h[k * g.stride] + g.e[k * g.stride] / admittance) / 2 *
           cexp(-dot(domain->bloch, p->x) * (double complex)I);
    length += p->length;
  }
  return admittance * creal(sum * conj(sum)) / length;
}

bool dc_find_shares(const dc_plane_wave *wave, const dc_monitors *m, double *reflected,
                    double *transmitted, dc_error *error) {
  dc_pool scratch = {0};
  dc_curve_fields fields[2];
  bool ok = true;
  for (int k = 0; ok && k < 2; k++)
    ok = dc_curve_fields_of(m, wave->first_spectrum + k, &scratch, &fields[k], error);
  for (int f = 0; ok && f < m->problem->band.count; f++) {
    contour_fields entry = fields_at(m, &wave->contours[0], &fields[0], f),
                   exit = fields_at(m, &wave->contours[1], &fields[1], f);
    double incident = incident_power(&m->problem->mesh.domain, entry);
    reflected[f] = 1 - power_to_front(entry) / incident;
    transmitted[f] = -power_to_front(exit) / incident + 0.0;
  }
  dc_pool_free(&scratch);
  return ok;
}

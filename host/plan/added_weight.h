// What a triangle's conductivity and poles add to a weight.
#ifndef DC_PLAN_ADDED_WEIGHT_H
#define DC_PLAN_ADDED_WEIGHT_H

#include "case/fit.h"
#include "domain.h"

#include <math.h>

static inline double complex dc_dispersion_of(const dc_domain *domain, const dc_triangle *t,
                                              dc_field field, double frequency) {
  const dc_medium *medium = dc_medium_of(domain, t);
  return medium ? dc_dispersive_part(&medium->dispersion[field], frequency) : 0;
}

// Of a triangle that is neither graded nor anisotropic.
static inline double complex dc_weight_of(const dc_domain *domain, const dc_triangle *t,
                                          dc_field field, double frequency) {
  return dc_base_weight(t, field) + dc_dispersion_of(domain, t, field, frequency);
}

// The wave number in such a triangle; or 0 where the medium takes waves in, or lets none travel.
static inline double dc_lossless_number(const dc_domain *domain, const dc_triangle *t,
                                        double frequency) {
  double complex scalar = dc_weight_of(domain, t, DC_SCALAR, frequency),
                 vector = dc_weight_of(domain, t, DC_VECTOR, frequency);
  if (cimag(scalar) != 0 || cimag(vector) != 0 || creal(scalar) <= 0 || creal(vector) <= 0)
    return 0;
  return 2 * M_PI * frequency * sqrt(creal(scalar * vector));
}

#endif

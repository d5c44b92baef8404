// By Green's formula, the scalar far away is a sum over radiators, divided by √(8πk r).
#ifndef DC_PLANE_WAVES_RADIATORS_H
#define DC_PLANE_WAVES_RADIATORS_H

#include "discrete/plane/contour.h"

// In the direction d it sends (monopole + dipole·d) exp(-ik d·x).
typedef struct {
  const double *x;
  double complex monopole, dipole[2];
} dc_radiator;

// For the fields at a contour's point, as dc_curve_fields has them. `omega_weight` is ω times the
// vector's weight.
static inline dc_radiator dc_radiator_at(const dc_contour_point *p, double k, double omega_weight,
                                         double complex h, double complex e) {
  return (dc_radiator){
      p->x, omega_weight * e, {k * p->length * p->normal[0] * h, k * p->length * p->normal[1] * h}};
}

static inline double complex dc_sum_radiators(const dc_radiator *radiators, int64_t count, double k,
                                              const double d[2]) {
  double complex sum = 0;
  for (const dc_radiator *r = radiators; r < radiators + count; r++)
    sum += (r->monopole + r->dipole[0] * d[0] + r->dipole[1] * d[1]) *
           cexp(-k * (d[0] * r->x[0] + d[1] * r->x[1]) * (double complex)I);
  return sum;
}

#endif

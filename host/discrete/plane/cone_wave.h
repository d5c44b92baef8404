// A plane wave's change along a layer. About an axis, all the plane waves of a cone count together.
#ifndef DC_PLANE_CONE_WAVE_H
#define DC_PLANE_CONE_WAVE_H

#include "domain.h"

#include <complex.h>

// In the plane the scalar goes as exp(iκs), and its slope is its derivative over i. Light about an
// axis has that of the radius times the scalar, over the radius.
typedef struct {
  double complex value, slope;
} dc_lateral_wave;

dc_lateral_wave dc_lateral_wave_at(const dc_domain *domain, double along, double place);

// The flux for each radian or steradian, from the product of the sources with a wave of size 1 from
// there. The medium there has this wave number, and ω times its vector's weight.
double dc_flux_of_product(const dc_domain *domain, double number, double omega_weight,
                          double complex product);

#endif

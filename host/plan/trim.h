// The error that a levelled step makes in a weight, and the trim that cancels it within the band.
#ifndef DC_PLAN_TRIM_H
#define DC_PLAN_TRIM_H

#include "case/fit.h"
#include "domain.h"

// A weight of a material or of a surface.
typedef struct {
  double base;
  const dc_dispersion *dispersion;
  bool is_scalar, is_surface;
} dc_stepped_weight;

// The relative error at a frequency. That of a material's real part counts as much as it would at a
// line which is as narrow as the loss allows, but no narrower than a hundredth.
double dc_weight_error(dc_stepped_weight weight, double frequency, double dt);

// The trim may take `spare` from the base.
bool dc_find_trim(dc_stepped_weight weight, dc_range range, double spare, dc_trim *trim,
                  dc_error *error);

#endif

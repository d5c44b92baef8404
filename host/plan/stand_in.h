// Where a Drude or Lorentz pole makes the vector's weight negative, far from the band, an interface
// carries backward waves, which a PML amplifies. So in the PML other poles stand in for those. They
// give the same weight within the band, and one with a positive real part everywhere.
#ifndef DC_PLAN_STAND_IN_H
#define DC_PLAN_STAND_IN_H

#include "case/fit.h"

// Its miss is the amplitude that it reflects, in units of `reflection`.
bool dc_find_stand_in(double base, const dc_dispersion *dispersion, dc_range range,
                      double reflection, dc_pool *pool, dc_fit *stand_in, dc_error *error);

#endif

// Where a Drude or Lorentz pole makes the vector's weight negative, far from the band, an interface
// carries backward waves, which a PML amplifies. So in the PML other poles stand in for those. They
// give the same weight within the band, and one with a positive real part everywhere.
#ifndef DC_PLAN_STAND_IN_H
#define DC_PLAN_STAND_IN_H

#include "case/fit.h"

// What the PML holds of a weight with such poles. Where none exists, it damps the poles instead.
typedef struct {
  bool exists;
  dc_fit fit;        // trimmed; its miss is the amplitude that it reflects, over `accuracy`
  double reflection; // of the stand-in, or of the damping
} dc_stand_in;

// A null `dispersion` is one that can have no stand-in.
bool dc_find_stand_in(double base, const dc_dispersion *dispersion, dc_range range, double accuracy,
                      dc_pool *pool, dc_stand_in *stand_in, dc_error *error);

#define DC_CHANGED_IN_PML                                                                          \
  "%s: a surface of this material, or its poles on both weights, would make the PML unstable. So " \
  "it is changed there, and the PML sends back about %.1g%% of a wave in or along it: where that " \
  "matters, "

#endif

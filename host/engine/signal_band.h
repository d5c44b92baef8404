// How far a signal reaches, in frequency and in time.
#ifndef DC_SIGNAL_BAND_H
#define DC_SIGNAL_BAND_H

#include "case/formula.h"

typedef struct {
  double edge;    // the frequency below which it has 99% of its energy
  double quiet;   // the time from which it is under 1e-4 of its peak, or infinity
  double mean;    // the size of its integral, over the integral of its size
  bool starts_on; // it jumps at t = 0
} dc_signal_band;

// From about `samples` values up to the time `end`, which are at least `dt` apart. A value that is
// not finite counts as 0.
bool dc_find_signal_band(const dc_formula *signal, double end, double dt, double samples,
                         dc_signal_band *band, dc_error *error);

#endif

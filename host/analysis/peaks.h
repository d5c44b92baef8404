// Finds the resonances in a complex spectrum, as its poles. So a peak, a dip and a Fano line are
// all alike, and a line may be narrower than the step between the frequencies.
#ifndef DC_ANALYSIS_PEAKS_H
#define DC_ANALYSIS_PEAKS_H

#include "pool.h"

#include <complex.h>

typedef struct {
  double frequency, q;
  double doubt; // how far two fits disagree, in half widths
} dc_peak;

typedef struct {
  int count;
  const double *frequencies; // ascending
  const double complex *values;
  double least; // a resonance that changes the values by less is left out
} dc_sampled_spectrum;

// Gives their number, and the peaks by ascending frequency. If the memory runs out, `pool` says so.
int dc_find_peaks(dc_sampled_spectrum spectrum, dc_pool *pool, dc_peak **peaks);

#endif

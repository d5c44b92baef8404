// Finds the decaying oscillations in a signal, by the matrix pencil method.
#ifndef DC_RESONANCES_H
#define DC_RESONANCES_H

#include "pool.h"

#include <stdint.h>

typedef struct {
  double frequency, q, amplitude;
} dc_resonance;

typedef struct {
  const double *values;
  int64_t count;
  size_t stride;
  double dt;
  bool warped;  // by leapfrog, whose shift of the frequencies is then taken out
  double noise; // relative to the largest value
} dc_signal_record;

enum { DC_FEWEST_SAMPLES = 32 };

// Those with frequencies in [from, to], ascending. An amplitude is
// that of the cosine at the start of the signal.
bool dc_find_resonances(dc_signal_record signal, double from, double to, dc_pool *pool,
                        dc_resonance **found, int *count, dc_error *error);

#endif

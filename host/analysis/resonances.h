// Finds the decaying oscillations in a signal, and says how far each can be trusted.
#ifndef DC_RESONANCES_H
#define DC_RESONANCES_H

#include "pool.h"

// A row's errors are meant as bounds. It is judged by its likely errors, which are this share of
// them.
#define DC_LIKELY_SHARE 0.3

#include <stdint.h>

typedef struct {
  double frequency, q;
  double amplitude;      // of the cosine at the start of the signal
  double decay;          // of that amplitude, in a unit of time; negative if it grows
  double size;           // its root mean square over the signal
  double error, q_error; // relative, of the fit alone
  bool located;          // its frequency can be trusted
  bool doubtful;         // that or its Q cannot
} dc_resonance;

typedef struct {
  int count;
  dc_resonance *items; // by ascending frequency
  double size;         // the root mean square of the band's signal
  double unexplained;  // the share of that which the trusted ones leave
} dc_resonances;

typedef struct {
  const double *values;
  int64_t count;
  size_t stride;
  double dt;
  bool warped;             // by leapfrog, whose shift of the frequencies is then taken out
  double noise;            // relative to the largest value
  const double *imaginary; // like `values`, for a complex signal that goes as exp(-iωt); or null
  bool lossless;           // its modes cannot decay, so their Q means nothing
} dc_signal_record;

enum { DC_FEWEST_SAMPLES = 32 };

// Those with frequencies in [from, to].
bool dc_find_resonances(dc_signal_record signal, double from, double to, dc_pool *pool,
                        dc_resonances *found, dc_error *error);

#endif

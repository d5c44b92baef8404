// The pulse that covers a case's band: a sine under a Gaussian, which has no static part.
#ifndef DC_CASE_PULSE_H
#define DC_CASE_PULSE_H

#include "pool.h"

#include <complex.h>

typedef struct {
  double omega, width, delay; // exp(-τ² / 2) sin(ω (t - delay)), with τ = (t - delay) / width
} dc_pulse;

// As a formula in t.
const char *dc_pulse_text(dc_pulse pulse, dc_pool *pool);

// The signal whose spectrum is the pulse's times ν^order, with ν = (2πf - ω) width; and times i as
// well, in `quadrature`.
double dc_pulse_value(dc_pulse pulse, int order, bool quadrature, double time);

double complex dc_pulse_spectrum(dc_pulse pulse, double frequency);

// The frequency that lies so many of the spectrum's standard deviations above its centre.
double dc_pulse_reach(dc_pulse pulse, double deviations);

#endif

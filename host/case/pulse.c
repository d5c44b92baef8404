#include "pulse.h"

#include <math.h>

const char *dc_pulse_text(dc_pulse p, dc_pool *pool) {
  return dc_pool_print(pool, "exp(-0.5*((t-%.17g)/%.17g)^2)*sin(%.17g*(t-%.17g))", p.delay, p.width,
                       p.omega, p.delay);
}

// A factor ν is i d/dτ on the envelope, and so brings the next of Hermite's polynomials.
double dc_pulse_value(dc_pulse p, int order, bool quadrature, double time) {
  double tau = (time - p.delay) / p.width, hermite = 1, before = 0;
  if (fabs(tau) > 10) return 0;
  for (int m = 0; m < order; m++) {
    double next = tau * hermite - m * before;
    before = hermite;
    hermite = next;
  }
  return hermite * exp(-tau * tau / 2) *
         sin(p.omega * (time - p.delay) + (order - quadrature) * M_PI / 2);
}

double complex dc_pulse_spectrum(dc_pulse p, double frequency) {
  double omega = 2 * M_PI * frequency, above = (omega - p.omega) * p.width,
         mirrored = (omega + p.omega) * p.width;
  return cexp((omega * p.delay + M_PI / 2) * (double complex)I) * p.width * sqrt(M_PI / 2) *
         (exp(-above * above / 2) - exp(-mirrored * mirrored / 2));
}

double dc_pulse_reach(dc_pulse p, double deviations) {
  return (p.omega + deviations / p.width) / (2 * M_PI);
}

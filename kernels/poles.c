#include "poles.h"

#include <complex.h>
#include <math.h>

void dc_dispersion_at(const dc_dispersion *d, double f, double value[2]) {
  const double complex i = (double complex)I;
  double complex sum = i * d->conductivity / (2 * M_PI * f);
  for (int k = 0; k < d->pole_count; k++) {
    dc_pole p = d->poles[k];
    double square = p.frequency * p.frequency;
    sum += p.kind == DC_DEBYE
               ? p.strength / (1 - i * 2 * M_PI * f * p.time)
               : p.strength * square /
                     ((p.kind == DC_LORENTZ ? square : 0) - f * f - i * f * p.damping);
  }
  value[0] = creal(sum);
  value[1] = cimag(sum);
}

// τ P' + P = strength × y, with k = dt / 2.
static dc_section relaxation(double strength, double time, double k) {
  double decay = 2 * k / (time + k), beta = strength * decay / 2,
         direct = 2 * beta * time / (time + k);
  return (dc_section){.beta = beta,
                      .direct = direct,
                      .input = -decay * direct,
                      .decay = decay,
                      .start = {decay * beta},
                      .energy = {{beta / sqrt(strength), -1 / (decay * sqrt(strength))}}};
}

// P'' + γ P' + ω² P = a y. The arguments are a k², γ k and r = ω² k².
static dc_section oscillation(double a, double gamma, double r) {
  double n = 1 + gamma + r, beta = a / n, direct = 2 * beta * (2 + gamma) / n, root = sqrt(a);
  return (dc_section){.beta = beta,
                      .direct = direct,
                      .input = 2 * ((1 - r) * direct - 2 * beta) / n,
                      .decay = 2 * (gamma + 2 * r) / n,
                      .restoring = 4 * r / n,
                      .start = {-2 * beta * (1 - r) / n, -beta},
                      .energy = {{beta / root, n / 2 / root, r / root},
                                 {beta * sqrt(r) / root, 0, sqrt(r) / root}}};
}

dc_section dc_section_of(dc_pole pole, double dt, double added, double unit) {
  double k = dt / 2, square = pow(2 * M_PI * pole.frequency * k, 2);
  if (dt == 0) return (dc_section){0};
  if (pole.kind == DC_DEBYE) return relaxation(pole.strength / unit, pole.time, k);
  return oscillation(pole.strength / unit * square, (2 * M_PI * pole.damping + added) * k,
                     pole.kind == DC_LORENTZ ? square : 0);
}

dc_section dc_sum_sections(const dc_dispersion *d, double dt, double added, double unit) {
  dc_section sum = {.beta = d->conductivity / unit * dt / 2, .direct = d->conductivity / unit * dt};
  for (int k = 0; k < d->pole_count; k++) {
    dc_section own = dc_section_of(d->poles[k], dt, added, unit);
    sum.beta += own.beta;
    sum.direct += own.direct;
  }
  return sum;
}

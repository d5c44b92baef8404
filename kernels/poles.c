#include "poles.h"

#include <complex.h>
#include <math.h>

static double complex pole_at(dc_pole p, double f) {
  const double complex i = (double complex)I;
  double square = p.frequency * p.frequency;
  if (p.kind == DC_DEBYE) return p.strength / (1 - i * 2 * M_PI * f * p.time);
  return p.strength * square / ((p.kind == DC_LORENTZ ? square : 0) - f * f - i * f * p.damping);
}

void dc_dispersion_at(const dc_dispersion *d, double f, double value[2]) {
  double complex sum = (double complex)I * d->conductivity / (2 * M_PI * f);
  for (int k = 0; k < d->pole_count; k++)
    sum += pole_at(d->poles[k], f);
  value[0] = creal(sum);
  value[1] = cimag(sum);
}

// No trim makes a material active, however long the step.
static double trim_factor(double rate, double dt) {
  return fmax(0.5, fmin(1 + rate * dt * dt, 2));
}

static double trimmed_constant(const dc_dispersion *d, double dt) {
  return fmax(d->trim.constant * dt * dt, d->trim.least_constant);
}

static double trimmed_conductivity(const dc_dispersion *d, double dt) {
  return d->conductivity * trim_factor(d->trim.strength, dt) * trim_factor(d->trim.frequency, dt);
}

// The rule sees f as tan(π f dt) / (π dt). A line keeps its place, width and height under that.
static dc_pole trimmed_pole(const dc_dispersion *d, int index, double dt) {
  dc_pole p = d->poles[index];
  if (p.kind == DC_LORENTZ && p.frequency < d->trim.lines_below) {
    double x = fmin(M_PI * p.frequency * dt, 1), shift = tan(x) / x, slope = 1 / pow(cos(x), 2);
    return (dc_pole){p.kind, p.strength * slope / shift, p.frequency * shift, p.damping * slope, 0};
  }
  double shift = trim_factor(d->trim.frequency, dt);
  return (dc_pole){p.kind, p.strength * trim_factor(d->trim.strength, dt), p.frequency * shift,
                   p.damping * shift, p.time / shift};
}

void dc_stepped_dispersion_at(const dc_dispersion *d, double f, double dt, double value[2]) {
  double seen = tan(M_PI * f * dt) / (M_PI * dt);
  double complex sum =
      trimmed_constant(d, dt) + (double complex)I * trimmed_conductivity(d, dt) / (2 * M_PI * seen);
  for (int k = 0; k < d->pole_count; k++)
    sum += pole_at(trimmed_pole(d, k, dt), seen);
  value[0] = creal(sum);
  value[1] = cimag(sum);
}

// τ P' + P = strength × y, with k = dt / 2. Only in the PML, whose energy nobody asks for, can the
// strength be negative.
static dc_section relaxation(double strength, double time, double k) {
  double decay = 2 * k / (time + k), beta = strength * decay / 2,
         direct = 2 * beta * time / (time + k), root = sqrt(fabs(strength));
  return (dc_section){.beta = beta,
                      .direct = direct,
                      .input = -decay * direct,
                      .decay = decay,
                      .start = {decay * beta},
                      .energy = {{beta / root, -1 / (decay * root)}}};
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

dc_section dc_section_of(const dc_dispersion *d, int index, dc_pole_rule rule) {
  if (rule.dt == 0) return (dc_section){0};
  dc_pole pole = rule.trimmed ? trimmed_pole(d, index, rule.dt) : d->poles[index];
  double k = rule.dt / 2, square = pow(2 * M_PI * pole.frequency * k, 2);
  if (pole.kind == DC_DEBYE) return relaxation(pole.strength / rule.unit, pole.time, k);
  return oscillation(pole.strength / rule.unit * square, (2 * M_PI * pole.damping + rule.added) * k,
                     pole.kind == DC_LORENTZ ? square : 0);
}

dc_section dc_sum_sections(const dc_dispersion *d, dc_pole_rule rule) {
  double conductivity = rule.trimmed ? trimmed_conductivity(d, rule.dt) : d->conductivity;
  dc_section sum = {.beta = conductivity / rule.unit * rule.dt / 2,
                    .direct = conductivity / rule.unit * rule.dt};
  if (rule.trimmed) sum.beta += trimmed_constant(d, rule.dt) / rule.unit;
  for (int k = 0; k < d->pole_count; k++) {
    dc_section own = dc_section_of(d, k, rule);
    sum.beta += own.beta;
    sum.direct += own.direct;
  }
  return sum;
}

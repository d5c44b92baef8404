#include "defaults.h"

#include <math.h>

// The spectrum falls to a third at the ends of the band. A narrow band gets a wider one, as a
// longer pulse would only cost time.
static dc_pulse default_pulse(const dc_case *c) {
  double omega = M_PI * (c->band.low + c->band.high),
         width = 1 / fmax(M_PI * (c->band.high - c->band.low) / 1.5, 0.05 * omega);
  return (dc_pulse){omega, width, 6 * width};
}

// The wave of a sheet that goes on through the layers grazes them, where they absorb least.
static double default_reflection(const dc_case *c) {
  for (int k = 0; k < c->source_count; k++)
    if (c->sources[k].extends) return 1e-12;
  return 1e-6;
}

bool dc_set_pulse(dc_case *c, dc_pulse pulse, dc_pool *pool, dc_error *error) {
  dc_source *sources = DC_NEW(pool, dc_source, c->source_count);
  const char *text = dc_pulse_text(pulse, pool);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < c->source_count; k++) {
    sources[k] = c->sources[k];
    if (sources[k].is_pulse) sources[k].signal.text = text;
  }
  c->sources = sources;
  c->pulse = pulse;
  return true;
}

bool dc_choose_defaults(dc_case *c, dc_pool *pool, dc_error *error) {
  if (c->degree == DC_ANY_DEGREE) c->degree = (int)fmax(3, round(1 - log10(c->accuracy)));
  c->sizing_degree = c->degree;
  if (!c->precision) c->precision = DC_DOUBLE;
  if (c->pml.reflection == 0) c->pml.reflection = default_reflection(c);
  if (c->time.tolerance == 0) c->time.tolerance = c->accuracy / 10;
  return !c->band.place || dc_set_pulse(c, default_pulse(c), pool, error);
}

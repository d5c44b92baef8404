#include "defaults.h"

#include "case/defaults.h"

#include <math.h>

bool dc_defaults_as_released(dc_case *c, dc_pool *pool, dc_error *error) {
  if (c->time.tolerance == 0) c->time.tolerance = c->accuracy / 10;
  if (c->degree == DC_ANY_DEGREE) c->degree = (int)fmax(3, round(1 - log10(c->accuracy)));
  if (!c->precision) c->precision = DC_DOUBLE;
  c->sizing_degree = c->degree;
  if (!c->band.place) return true;
  double omega = M_PI * (c->band.low + c->band.high),
         width = 1 / fmax(M_PI * (c->band.high - c->band.low) / 1.5, 0.05 * omega);
  return dc_set_pulse(c, (dc_pulse){omega, width, 6 * width}, pool, error);
}

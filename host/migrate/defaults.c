#include "defaults.h"

#include "case/defaults.h"

#include <float.h>
#include <math.h>

bool dc_defaults_as_released(dc_case *c, dc_pool *pool, dc_error *error) {
  if (c->time.tolerance == 0) c->time.tolerance = c->model.accuracy / 10;
  if (c->model.degree == DC_ANY_DEGREE)
    c->model.degree = (int)fmax(3, round(1 - log10(c->model.accuracy)));
  if (!c->model.precision) c->model.precision = DC_DOUBLE;
  c->model.sizing_degree = c->model.degree;
  // A port kept to its line as it was drawn, launched the fewest terms, and added no run for an
  // echo.
  c->experiment.choices = (dc_tap_choices){.tolerance = FLT_MAX};
  if (!c->model.band.place) return true;
  double omega = M_PI * (c->model.band.low + c->model.band.high),
         width = 1 / fmax(M_PI * (c->model.band.high - c->model.band.low) / 1.5, 0.05 * omega);
  return dc_set_pulse(c, (dc_pulse){omega, width, 6 * width}, pool, error);
}

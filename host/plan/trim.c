#include "trim.h"

#include "dense.h"

#include <math.h>

enum { ROWS = 2 * DC_FIT_POINTS, STRENGTH = 0, FREQUENCY, CONSTANT, UNKNOWNS };

// The trim is exact for steps near this ω dt at the top of the band, and good for shorter ones.
#define USUAL_ANGLE 0.15

// The extra sweeps take the scalar's second derivative as if its weight were the base. That leaves
// the last term here.
static void scaled_errors(dc_stepped_weight w, double frequency, double dt, double errors[2]) {
  const double narrowest = 0.01, faintest = 1e-6;
  double stepped[2], angle = 2 * M_PI * frequency * dt;
  dc_stepped_dispersion_at(w.dispersion, frequency, dt, stepped);
  double complex added = dc_dispersive_part(w.dispersion, frequency), whole = w.base + added;
  double complex error = stepped[0] + stepped[1] * (double complex)I - added;
  if (w.is_scalar) error += angle * angle / 12 * whole * added / w.base;
  double size =
      w.is_surface ? cabs(whole) : fmax(cimag(whole), narrowest * fmax(fabs(creal(whole)), w.base));
  errors[0] = creal(error) / size;
  errors[1] = cimag(error) / fmax(cimag(whole), (w.is_surface ? narrowest : faintest) * size);
}

double dc_weight_error(dc_stepped_weight weight, double frequency, double dt) {
  double errors[2];
  scaled_errors(weight, frequency, dt, errors);
  return fmax(fabs(errors[0]), fabs(errors[1]));
}

// Gives the worst. A lossless line may fall on a point, which then counts for nothing.
static double list_errors(dc_stepped_weight w, dc_trim trim, dc_range range, double rows[ROWS]) {
  dc_dispersion trimmed = *w.dispersion;
  double worst = 0;
  trimmed.trim = trim;
  w.dispersion = &trimmed;
  for (int k = 0; k < DC_FIT_POINTS; k++)
    scaled_errors(w, dc_fit_frequency(range, k), USUAL_ANGLE / (2 * M_PI * range.high),
                  rows + 2 * k);
  for (int row = 0; row < ROWS; row++) {
    if (!isfinite(rows[row])) rows[row] = 0;
    worst = fmax(worst, fabs(rows[row]));
  }
  return worst;
}

// One step of Gauss and Newton's method in the first `count` unknowns.
static bool improve(dc_stepped_weight w, dc_range range, int count, dc_trim *trim,
                    dc_error *error) {
  double unit = pow(2 * M_PI * range.high, 2) / 100, errors[ROWS], slopes[UNKNOWNS][ROWS];
  double *unknowns[UNKNOWNS] = {&trim->strength, &trim->frequency, &trim->constant};
  const double nudges[UNKNOWNS] = {unit, unit, unit * w.base};
  list_errors(w, *trim, range, errors);
  for (int k = 0; k < count; k++) {
    *unknowns[k] += nudges[k];
    list_errors(w, *trim, range, slopes[k]);
    *unknowns[k] -= nudges[k];
    for (int row = 0; row < ROWS; row++)
      slopes[k][row] = errors[row] - slopes[k][row];
  }
  if (!dc_real_least_squares(ROWS, count, slopes[0], errors, 1e-5, error)) return false;
  for (int k = 0; k < count; k++)
    *unknowns[k] += errors[k] * nudges[k];
  return true;
}

// The points of the fit can pass over such a line.
static bool has_narrow_line(const dc_dispersion *d, dc_range range) {
  const double narrow = 0.05, margin = 1.1;
  for (const dc_pole *p = d->poles; p < d->poles + d->pole_count; p++)
    if (p->kind == DC_LORENTZ && p->damping < narrow * p->frequency &&
        p->frequency > range.low / margin && p->frequency < range.high * margin)
      return true;
  return false;
}

// It tries with and without a constant, and with the lines near the band pinned or not.
bool dc_find_trim(dc_stepped_weight weight, dc_range range, double spare, dc_trim *trim,
                  dc_error *error) {
  bool pinned = has_narrow_line(weight.dispersion, range);
  *trim = (dc_trim){.lines_below = pinned ? 2 * range.high : 0};
  double errors[ROWS], least = list_errors(weight, *trim, range, errors);
  for (int variant = pinned ? 2 : 0; least > 0 && variant < 4; variant++) {
    int count = variant % 2 ? UNKNOWNS : CONSTANT;
    dc_trim trial = {.lines_below = variant / 2 ? 2 * range.high : 0, .least_constant = -spare};
    for (int k = 0; k < 2; k++)
      if (!improve(weight, range, count, &trial, error)) return false;
    double worst = list_errors(weight, trial, range, errors);
    if (!(worst < 0.9 * least)) continue;
    least = worst;
    *trim = trial;
  }
  return true;
}

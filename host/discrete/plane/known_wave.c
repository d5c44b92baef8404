#include "known_wave.h"

#include "dense.h"
#include "plan/added_weight.h"

#include <math.h>

enum { MOST_TERMS = 240 };

// The numbers of a dc_contour_wave.
enum { H, E, RATE, CURRENT, NUMBERS };

// A row is the real or the imaginary part at one frequency.
typedef struct {
  dc_coupler *b;
  const dc_contour *contour;
  dc_known_wave wave;
  double tolerance;
  double spacing, origin;
  int phases; // 2 if each delay also has the pulse in quadrature
  int terms, samples;
  double *basis;   // [row][term]
  double *inverse; // [row][term]: what each row adds to a term's factor
  double *values;  // [point][number][row]
  dc_pool pool;
} mixer;

static double frequency_of(const mixer *x, int sample) {
  const dc_frequency_band *band = &x->b->problem->band;
  double middle = (band->low + band->high) / 2, reach = fmax(band->high - middle, 0.002 * middle);
  return middle + reach * cos(M_PI * sample / (x->samples - 1));
}

static dc_waveform waveform_of(const mixer *x, int term, dc_field field) {
  int delay = term / x->phases;
  return (dc_waveform){field, -1, delay * x->spacing, .quadrature = term % x->phases};
}

// A slight penalty on the factors keeps the signals moderate outside the band.
static bool invert_basis(mixer *x) {
  int rows = 2 * x->samples, tall = rows + x->terms;
  double complex *matrix = DC_NEW(&x->pool, double complex, tall * x->terms),
                 *sides = DC_NEW(&x->pool, double complex, tall *rows);
  x->basis = DC_NEW(&x->pool, double, rows * x->terms);
  x->inverse = DC_NEW(&x->pool, double, rows * x->terms);
  if (!dc_pool_ok(&x->pool, x->b->error)) return false;
  for (int row = 0; row < rows; row++) {
    sides[row * tall + row] = 1;
    for (int term = 0; term < x->terms; term++) {
      dc_waveform w = waveform_of(x, term, DC_SCALAR);
      double phase =
          2 * M_PI * frequency_of(x, row / 2) * w.delay + (w.quadrature - row % 2) * M_PI / 2;
      matrix[term * tall + row] = x->basis[row * x->terms + term] = cos(phase);
    }
  }
  for (int term = 0; term < x->terms; term++)
    matrix[term * tall + rows + term] = 0.03 * x->tolerance * sqrt(x->samples);
  if (!dc_least_squares(tall, x->terms, matrix, rows, sides, x->b->error)) return false;
  for (int k = 0; k < rows * x->terms; k++)
    x->inverse[k] = creal(sides[k / x->terms * tall + k % x->terms]);
  return true;
}

static double *values_of(const mixer *x, int32_t point, int number) {
  return x->values + ((int64_t)point * NUMBERS + number) * 2 * x->samples;
}

// The current is that of the micro-cell behind the point, which takes the wave off again.
static bool sample_wave(mixer *x) {
  const dc_domain *domain = x->b->domain;
  int32_t count = x->contour->point_count;
  dc_wave_value *own = DC_NEW(&x->pool, dc_wave_value, count);
  x->values = DC_NEW(&x->pool, double, (int64_t)count *NUMBERS * 2 * x->samples);
  if (!dc_pool_ok(&x->pool, x->b->error)) return false;
  for (int sample = 0; sample < x->samples; sample++) {
    double frequency = frequency_of(x, sample);
    double complex rate = -2 * M_PI * frequency * (double complex)I, turn = cexp(-rate * x->origin);
    x->wave.sample(x->wave.context, x->contour, frequency, own);
    for (int32_t point = 0; point < count; point++) {
      const dc_contour_point *p = &x->contour->points[point];
      int32_t behind = dc_cell_across(domain, p->cell, p->half);
      const dc_triangle *t = &domain->triangles[(behind < 0 ? p->cell : behind) / 3];
      double complex e = own[point].e,
                     numbers[NUMBERS] = {own[point].h, e, rate * e,
                                         rate * e *
                                             dc_dispersion_of(domain, t, DC_VECTOR, frequency) /
                                             t->vector_weight};
      for (int number = 0; number < NUMBERS; number++) {
        values_of(x, point, number)[2 * sample] = creal(turn * numbers[number]);
        values_of(x, point, number)[2 * sample + 1] = cimag(turn * numbers[number]);
      }
    }
  }
  return true;
}

static void find_factors(const mixer *x, const double *values, double factors[MOST_TERMS]) {
  for (int term = 0; term < x->terms; term++)
    factors[term] = 0;
  for (int row = 0; row < 2 * x->samples; row++)
    for (int term = 0; term < x->terms; term++)
      factors[term] += x->inverse[row * x->terms + term] * values[row];
}

// The scalar's relative error over the contour, at the worst frequency.
static double error_of(const mixer *x) {
  double errors[2 * MOST_TERMS + 8] = {0}, sizes[2 * MOST_TERMS + 8] = {0}, factors[MOST_TERMS],
                                 worst = 0;
  for (int32_t point = 0; point < x->contour->point_count; point++) {
    const double *values = values_of(x, point, H);
    find_factors(x, values, factors);
    for (int row = 0; row < 2 * x->samples; row++) {
      double miss = values[row];
      for (int term = 0; term < x->terms; term++)
        miss -= x->basis[row * x->terms + term] * factors[term];
      errors[row / 2] += x->contour->points[point].length * miss * miss;
      sizes[row / 2] += x->contour->points[point].length * values[row] * values[row];
    }
  }
  for (int sample = 0; sample < x->samples; sample++)
    worst = fmax(worst, sqrt(errors[sample] / sizes[sample]));
  return worst;
}

static void add_loads(const mixer *x) {
  dc_coupler *b = x->b;
  int32_t first = b->wiring->signal_count;
  for (int k = 0; k < 2 * x->terms; k++)
    dc_add_waveform(b, waveform_of(x, k / 2, (dc_field)(k % 2)));
  b->wiring->lag = waveform_of(x, x->terms - 1, DC_SCALAR).delay;
  for (int32_t point = 0; point < x->contour->point_count; point++) {
    double factors[NUMBERS][MOST_TERMS];
    for (int number = 0; number < NUMBERS; number++)
      find_factors(x, values_of(x, point, number), factors[number]);
    for (int term = 0; term < x->terms; term++)
      dc_launch_at(b, &x->contour->points[point],
                   (dc_contour_wave){.channels = {first + 2 * term, first + 2 * term + 1},
                                     .h = factors[H][term],
                                     .e = factors[E][term],
                                     .rate = factors[RATE][term],
                                     .current = factors[CURRENT][term]});
  }
}

// The row of delays grows to both sides, and then for the ringing only to the later one.
static bool fit(mixer *x) {
  enum { MOST_BEFORE = 6 };
  double span = x->wave.latest - x->wave.earliest;
  for (int margin = 1;; margin += 1 + margin / 2) {
    int before = (int)fmin(margin, MOST_BEFORE);
    double terms = x->phases * (before + ceil(span / x->spacing) + margin);
    if (terms > MOST_TERMS)
      return dc_refuse(x->b->error,
                       "%s: this wave changes too quickly over the band to be launched: split the "
                       "band between runs",
                       x->wave.place);
    x->terms = (int)terms;
    x->samples = 2 * x->terms + 8;
    x->origin = before * x->spacing - x->wave.earliest;
    dc_pool_free(&x->pool);
    if (!invert_basis(x) || !sample_wave(x)) return false;
    if (error_of(x) <= x->tolerance) return true;
  }
}

// A pulse of few periods has a static part in quadrature, so it takes closer delays in place of
// that.
bool dc_launch_known_wave(dc_coupler *b, const dc_contour *contour, dc_known_wave wave,
                          double *origin) {
  const double share = 0.1, fewest_radians = 4; // of the accuracy; in the pulse's width
  dc_pulse pulse = b->problem->experiment.pulse;
  bool is_long = pulse.omega * pulse.width >= fewest_radians;
  mixer x = {b,
             contour,
             wave,
             .tolerance = share * b->problem->accuracy,
             .spacing = is_long ? pulse.width : 0.27 / b->problem->band.high,
             .phases = 1 + is_long};
  bool ok = fit(&x);
  if (ok) add_loads(&x);
  *origin = x.origin;
  dc_pool_free(&x.pool);
  return ok;
}

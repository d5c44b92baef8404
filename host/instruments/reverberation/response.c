#include "response.h"

#include "analysis/spectra.h"
#include "fourier.h"

#include <math.h>

// The band fades out beyond its ends, as an error function with these deviations over each end.
#define LOW_FADE 0.12
#define HIGH_FADE 0.04

static double window_at(const dc_frequency_band *band, double frequency) {
  const double margin = 2.5, least = 1e-9;
  double window = erfc((1 - frequency / band->low) / LOW_FADE - margin) / 2 *
                  erfc((frequency / band->high - 1) / HIGH_FADE - margin) / 2;
  return window > least ? window : 0;
}

static double frequency_of(const dc_response_grid *g, int64_t k) {
  return (double)k / ((double)g->count * g->interval);
}

// Where the signal has next to nothing, so has the response.
static bool invert_signal(const dc_readings *readings, dc_response_grid *g) {
  const double faint = 1e-5; // of the strongest
  const dc_monitors *m = readings->monitors;
  double time, offset = 0, strongest = 0;
  for (int64_t k = 0; k <= m->step / m->stride; k++) {
    double value;
    if (!dc_signal(readings->signals, 0, k * m->stride, &value, &time, readings->error))
      return false;
    if (k == 0) offset = time - m->problem->experiment.sources[0].delay;
    g->work[k] = value * g->interval;
  }
  dc_fourier_transform(g->count, g->work);
  for (int64_t k = 0; k < g->count / 2; k++)
    strongest = fmax(strongest, cabs(g->work[k]));
  for (int64_t k = 1; k < g->count / 2; k++) {
    double f = frequency_of(g, k), window = window_at(&m->problem->band, f);
    if (window == 0) continue;
    g->inverse[k] =
        window * dc_field_gain(m, DC_SCALAR, f) * conj(g->work[k]) /
        (pow(cabs(g->work[k]), 2) + pow(faint * strongest, 2)) *
        cexp(2 * M_PI * f * ((double)g->lead * g->interval - offset) * (double complex)I);
  }
  return true;
}

bool dc_open_response_grid(const dc_readings *readings, double duration, dc_pool *pool,
                           dc_response_grid *g) {
  const dc_monitors *m = readings->monitors;
  *g = (dc_response_grid){.count = 2, .interval = m->stride * m->dt};
  g->lead = (int64_t)ceil(1 / (LOW_FADE * m->problem->band.low * g->interval));
  while ((double)g->count < 2 * (double)g->lead + duration / g->interval + 1)
    g->count *= 2;
  g->inverse = DC_NEW(pool, double complex, g->count);
  g->spectrum = DC_NEW(pool, double complex, g->count);
  g->work = DC_NEW(pool, double complex, g->count);
  return dc_pool_ok(pool, readings->error) && invert_signal(readings, g);
}

void dc_transform_response(const dc_readings *readings, int probe, dc_response_grid *g) {
  const dc_monitors *m = readings->monitors;
  const dc_recurrence *r = readings->recurrence;
  const double *record = m->history + dc_component_count(m->problem) * probe;
  int64_t width = (int64_t)m->stride * dc_probe_columns(m->problem);
  for (int64_t k = 0; k < g->count; k++)
    g->spectrum[k] = k <= m->step / m->stride ? g->interval * record[k * width] : 0;
  dc_fourier_transform(g->count, g->spectrum);
  for (int64_t k = 0; k < g->count; k++) {
    if (m->tails && g->inverse[k] != 0) {
      double complex weights[DC_MOST_TERMS];
      dc_tail_weights(r, frequency_of(g, k), weights);
      for (int term = 0; term < r->order; term++)
        g->spectrum[k] += weights[term] * record[(r->end - 1 - term) * width];
    }
    g->spectrum[k] *= g->inverse[k];
  }
}

// Butterworth's band-pass of order 6, as sound level meters have.
static double complex octave_filter(double ratio) {
  double complex s = -M_SQRT2 * (ratio - 1 / ratio) * (double complex)I;
  return 1 / ((s + 1) * (s * s + s + 1));
}

void dc_filter_response(dc_response_grid *g, double centre) {
  for (int64_t k = 0; k < g->count; k++) {
    g->work[k] = conj(g->spectrum[k]) * 2 * frequency_of(g, 1);
    if (centre > 0 && g->work[k] != 0)
      g->work[k] *= conj(octave_filter(frequency_of(g, k) / centre));
  }
  dc_fourier_transform(g->count, g->work);
}

// By Schroeder's backward integral and a line of least squares, as in ISO 3382. The last tenth
// stands for what is cut off.
double dc_t30(const dc_response_grid *g, double end) {
  const double first = -5, last = -35, cut_off = -50; // in dB
  int64_t count = g->lead + (int64_t)(end / g->interval);
  double total = 0, late = 0;
  for (int64_t k = 0; k < count; k++) {
    total += pow(creal(g->work[k]), 2);
    if (k >= count - (count - g->lead) / 10) late += pow(creal(g->work[k]), 2);
  }
  if (!(10 * log10(late / total) < cut_off)) return NAN;
  double left = total, n = 0, times = 0, levels = 0, squares = 0, products = 0;
  for (int64_t k = 0; k < count && 10 * log10(left / total) >= last; k++) {
    double level = 10 * log10(left / total), time = (double)k * g->interval;
    left -= pow(creal(g->work[k]), 2);
    if (level > first) continue;
    n++;
    times += time;
    levels += level;
    squares += time * time;
    products += time * level;
  }
  return -60 * (n * squares - times * times) / (n * products - times * levels);
}

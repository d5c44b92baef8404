// The band is shifted to frequency 0, low-pass filtered and decimated, which changes the amplitudes
// of exponentials but not their exponents. The result is fitted several times: whole, without its
// start, without its end, and with fewer terms. A true mode comes out the same each time, and its
// scatter is the measure of its error.
#include "resonances.h"

#include "pencil.h"

#include <math.h>
#include <stdlib.h>

enum {
  SAMPLES = 240,    // after decimation, at least, if the signal has them
  OVERSAMPLING = 4, // the sampling rate over the width of a band
  FILTER_SPAN = 16, // decimated samples
  TRIALS = 3,       // fits beside the first
};

// The scatter of a few fits may understate the error. In random crowded records the error is over
// 3 times the scatter in one row of 300, and over 10 times in one of 5,000.
#define ERROR_OVER_SCATTER 10

// The error that a trusted Q may have. A mode whose Q is surely above the second figure is
// trusted as one that does not leak.
#define MOST_Q_ERROR 0.1
#define TRAPPED_Q 1e7

typedef struct {
  dc_signal_record signal;
  double centre; // seen
  int64_t skip, taps;
  double *filter;
  int count;
  double complex *samples;
  double largest; // of the signal
} band;

// A sinc under a window like Kaiser's, which lets less than 1e-8 of other bands fold in.
static void design_filter(band *b) {
  double sum = 0;
  for (int64_t k = 0; k < b->taps; k++) {
    double x = b->taps > 1 ? 2 * (double)k / (double)(b->taps - 1) - 1 : 0,
           angle = M_PI * x * FILTER_SPAN / 2;
    sum += b->filter[k] = (angle == 0 ? 1 : sin(angle) / angle) * exp(18 * (sqrt(1 - x * x) - 1));
  }
  for (int64_t k = 0; k < b->taps; k++)
    b->filter[k] /= sum;
}

static bool decimate(band *b, dc_pool *pool, dc_error *error) {
  b->taps = b->skip > 1 ? FILTER_SPAN * b->skip + 1 : 1;
  b->count = (int)((b->signal.count - b->taps) / b->skip + 1);
  b->filter = DC_NEW(pool, double, b->taps);
  b->samples = DC_NEW(pool, double complex, b->count);
  double complex *shifted = DC_NEW(pool, double complex, b->signal.count);
  if (!dc_pool_ok(pool, error)) return false;
  design_filter(b);
  for (int64_t k = 0; k < b->signal.count; k++) {
    size_t at = (size_t)k * b->signal.stride;
    double complex value = b->signal.values[at] -
                           (b->signal.imaginary ? b->signal.imaginary[at] : 0) * (double complex)I;
    shifted[k] = value * cexp(-2 * M_PI * b->centre * b->signal.dt * (double)k * (double complex)I);
    b->largest = fmax(b->largest, cabs(value));
  }
  for (int m = 0; m < b->count; m++)
    for (int64_t k = 0; k < b->taps; k++)
      b->samples[m] += b->filter[k] * shifted[m * b->skip + k];
  return true;
}

static bool fit_band(const band *b, dc_pool *pool, dc_pencil fits[1 + TRIALS], dc_error *error) {
  double noise = b->signal.noise * b->largest;
  int cut = b->count / 12;
  return dc_fit_pencil(b->count, b->samples, noise, 0.4, pool, &fits[0], error) &&
         dc_fit_pencil(b->count - cut, b->samples + cut, noise, 0.4, pool, &fits[1], error) &&
         dc_fit_pencil(b->count - cut, b->samples, noise, 0.45, pool, &fits[2], error) &&
         dc_fit_pencil(b->count, b->samples, 30 * noise, 0.33, pool, &fits[3], error);
}

// Of the exponent for one sample. Noise alone moves it too, by the bound of Cramér and Rao.
static double scatter_of(const band *b, const dc_pencil fits[1 + TRIALS], int index) {
  double complex pole = fits[0].poles[index];
  double lifetime = fmin(b->count, 1 / fmax(1e-300, fabs(log(cabs(pole)))));
  double scatter = 4 * fmax(fits[0].residual, b->signal.noise * b->largest) /
                   (fits[0].sizes[index] * lifetime * sqrt(b->count));
  for (const dc_pencil *other = fits + 1; other <= fits + TRIALS; other++) {
    double nearest = M_PI;
    for (int k = 0; k < other->count; k++)
      nearest = fmin(nearest, cabs(clog(other->poles[k] / pole)));
    scatter = fmax(scatter, nearest);
  }
  return scatter;
}

// A row is not located if its frequency is uncertain by over a thousandth and a twentieth of its
// line's width, or by over what the record resolves; or if it grows for certain.
static dc_resonance describe(const band *b, const dc_pencil fits[1 + TRIALS], int index) {
  double dt = b->signal.dt, duration = (double)b->signal.count * dt;
  double complex exponent = clog(fits[0].poles[index]) / (double)b->skip, gain = 0; // for one step
  double complex power = 1, turn = cexp(exponent);
  for (int64_t k = 0; k < b->taps; k++, power *= turn)
    gain += b->filter[k] * power;
  double complex seen = 2 * M_PI * b->centre - exponent / dt * (double complex)I,
                 omega = b->signal.warped ? 2 / dt * csin(seen * dt / 2) : seen;
  double rate = fmax(fabs(cimag(omega)), 5e-17 * creal(omega)),
         scatter = fmax(scatter_of(b, fits, index) / ((double)b->skip * dt), 3e-15 * creal(omega)),
         bound = ERROR_OVER_SCATTER * scatter, doubt = DC_LIKELY_SHARE * bound;
  dc_resonance r = {.frequency = creal(omega) / (2 * M_PI),
                    .q = creal(omega) / (2 * rate),
                    .amplitude = 2 * cabs(fits[0].amplitudes[index] / gain),
                    .decay = cimag(omega),
                    .size = M_SQRT2 * fits[0].sizes[index],
                    .error = bound / creal(omega)};
  r.q_error = r.error + bound / fmax(rate - bound, rate / 2);
  r.located = (doubt <= 1e-3 * creal(omega) || doubt <= 0.1 * rate) &&
              doubt <= rate + 1 / duration && r.decay >= -doubt - 0.01 / duration;
  bool is_trapped = b->signal.lossless || 2 * TRAPPED_Q * (rate + bound) < creal(omega);
  r.doubtful = !r.located || (!is_trapped && r.q_error > MOST_Q_ERROR);
  return r;
}

static double seen_frequency(double frequency, dc_signal_record signal) {
  return signal.warped ? asin(fmin(1, M_PI * frequency * signal.dt)) / (M_PI * signal.dt)
                       : frequency;
}

typedef struct {
  dc_pool *pool;
  dc_resonances *found;
  double trusted, rest; // mean squares
} search;

static bool search_band(band *b, double from, double to, dc_pool *scratch, search *s,
                        dc_error *error) {
  dc_pencil fits[1 + TRIALS];
  if (!decimate(b, scratch, error) || !fit_band(b, scratch, fits, error)) return false;
  double duration = (double)b->signal.count * b->signal.dt,
         floor = 100 * b->signal.noise * b->largest;
  if (fits[0].residual > floor) s->rest += 2 * fits[0].residual * fits[0].residual;
  for (int k = 0; k < fits[0].count; k++) {
    dc_resonance r = describe(b, fits, k);
    // What does not complete a fraction of a period is a static field.
    if (!(r.frequency >= from && r.frequency < to && r.frequency * duration > 0.1 && r.q > 0.5 &&
          r.size > floor))
      continue;
    *(r.doubtful ? &s->rest : &s->trusted) += r.size * r.size;
    if (!DC_GROW(s->pool, s->found->items, s->found->count)) return dc_pool_ok(s->pool, error);
    s->found->items[s->found->count++] = r;
  }
  return true;
}

static int compare_frequencies(const void *a, const void *b) {
  double p = ((const dc_resonance *)a)->frequency, q = ((const dc_resonance *)b)->frequency;
  return (p > q) - (p < q);
}

bool dc_find_resonances(dc_signal_record signal, double from, double to, dc_pool *pool,
                        dc_resonances *found, dc_error *error) {
  double width = seen_frequency(to, signal) - seen_frequency(from, signal);
  int64_t skip = signal.count / SAMPLES > 1 ? signal.count / SAMPLES : 1;
  int bands = skip > 1 ? (int)ceil(OVERSAMPLING * width * (double)skip * signal.dt) : 1;
  search s = {.pool = pool, .found = found};
  bool ok = true;
  *found = (dc_resonances){0};
  for (int k = 0; ok && k < bands; k++) {
    dc_pool scratch = {0};
    double low = from + (to - from) * k / bands, high = from + (to - from) * (k + 1) / bands;
    band b = {.signal = signal,
              .centre = (seen_frequency(low, signal) + seen_frequency(high, signal)) / 2,
              .skip = skip};
    ok = search_band(&b, low, high, &scratch, &s, error);
    dc_pool_free(&scratch);
  }
  if (ok && found->count)
    qsort(found->items, (size_t)found->count, sizeof *found->items, compare_frequencies);
  found->size = sqrt(s.rest + s.trusted);
  if (s.rest > 0) found->unexplained = sqrt(s.rest) / found->size;
  return ok;
}

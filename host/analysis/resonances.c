// The band is shifted to frequency 0, low-pass filtered and decimated, which changes the amplitudes
// of exponentials but not their exponents. The leading singular vectors of the result's Hankel
// matrix span the exponentials, and the shift by one sample acts on that span with them as its
// eigenvalues.
#include "resonances.h"

#include "dense.h"

#include <math.h>
#include <stdlib.h>

enum {
  SAMPLES = 480,    // after decimation, at least, if the signal has them
  OVERSAMPLING = 4, // the sampling rate over the width of a band
  FILTER_SPAN = 16, // decimated samples
  MOST_COLUMNS = 200,
};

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
    double value = b->signal.values[(size_t)k * b->signal.stride];
    shifted[k] = value * cexp(-2 * M_PI * b->centre * b->signal.dt * (double)k * (double complex)I);
    b->largest = fmax(b->largest, fabs(value));
  }
  for (int m = 0; m < b->count; m++)
    for (int64_t k = 0; k < b->taps; k++)
      b->samples[m] += b->filter[k] * shifted[m * b->skip + k];
  return true;
}

typedef struct {
  int count;
  double complex *poles; // the factor from one sample to the next
} pencil;

static bool find_poles(const band *b, int first, dc_pool *pool, pencil *result, dc_error *error) {
  int count = b->count - first, columns = count / 3 < MOST_COLUMNS ? count / 3 : MOST_COLUMNS,
      rows = count - columns + 1;
  double complex *u = DC_NEW(pool, double complex, rows *columns),
                 *upper = DC_NEW(pool, double complex, rows *columns);
  double complex *lower = DC_NEW(pool, double complex, rows *columns);
  double *singular = DC_NEW(pool, double, columns);
  *result = (pencil){0, DC_NEW(pool, double complex, columns)};
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < rows * columns; k++)
    u[k] = b->samples[first + k % rows + k / rows];
  if (!dc_left_singular_vectors(rows, columns, u, singular, error)) return false;
  int rank = 0;
  while (rank < columns && singular[rank] > b->signal.noise * b->largest * sqrt(rows * columns))
    rank++;
  if (rank == 0) return true;
  for (int k = 0; k < (rows - 1) * rank; k++) {
    upper[k] = u[k + k / (rows - 1)];
    lower[k] = u[k + k / (rows - 1) + 1];
  }
  if (!dc_least_squares(rows - 1, rank, upper, rank, lower, error)) return false;
  for (int k = 0; k < rank * rank; k++)
    u[k] = lower[k / rank * (rows - 1) + k % rank];
  result->count = rank;
  return dc_complex_eigenvalues(rank, u, result->poles, error);
}

// Overwrites the samples with the poles' amplitudes at the first one.
static bool fit_amplitudes(band *b, const pencil *p, dc_pool *pool, dc_error *error) {
  double complex *powers = DC_NEW(pool, double complex, b->count * p->count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < p->count; k++) { // scaled so that none exceeds 1
    double complex power = cabs(p->poles[k]) > 1 ? cpow(p->poles[k], 1 - b->count) : 1;
    for (int m = 0; m < b->count; m++, power *= p->poles[k])
      powers[k * b->count + m] = power;
  }
  if (!dc_least_squares(b->count, p->count, powers, 1, b->samples, error)) return false;
  for (int k = 0; k < p->count; k++)
    if (cabs(p->poles[k]) > 1) b->samples[k] *= cpow(p->poles[k], 1 - b->count);
  return true;
}

// A true mode does not grow, and is found again, much the same, when the start of the signal is cut
// off.
static bool is_genuine(const band *b, double complex pole, const pencil *later) {
  double decay = -log(cabs(pole)), slack = 0.02 * fmax(decay, 0) + 0.01 / b->count;
  bool again = false;
  for (int k = 0; k < later->count; k++)
    again |= cabs(later->poles[k] - pole) < slack;
  return again && decay > -slack;
}

static dc_resonance describe(const band *b, double complex pole, double complex amplitude) {
  double dt = b->signal.dt;
  double complex exponent = clog(pole) / (double)b->skip, gain = 0; // for one step
  for (int64_t k = 0; k < b->taps; k++)
    gain += b->filter[k] * cexp(exponent * (double)k);
  double complex seen = 2 * M_PI * b->centre - exponent / dt * (double complex)I,
                 omega = b->signal.warped ? 2 / dt * csin(seen * dt / 2) : seen;
  return (dc_resonance){creal(omega) / (2 * M_PI),
                        creal(omega) / fmax(2 * fabs(cimag(omega)), 1e-16 * creal(omega)),
                        2 * cabs(amplitude / gain)};
}

static double seen_frequency(double frequency, dc_signal_record signal) {
  return signal.warped ? asin(fmin(1, M_PI * frequency * signal.dt)) / (M_PI * signal.dt) : frequency;
}

typedef struct {
  dc_pool *pool;
  int count;
  dc_resonance *items;
} findings;

static bool search_band(band *b, double from, double to, dc_pool *scratch, findings *found,
                        dc_error *error) {
  pencil whole, later;
  if (!decimate(b, scratch, error) || !find_poles(b, 0, scratch, &whole, error) ||
      !find_poles(b, b->count / 10, scratch, &later, error))
    return false;
  if (whole.count && !fit_amplitudes(b, &whole, scratch, error)) return false;
  double duration = (double)b->signal.count * b->signal.dt;
  for (int k = 0; k < whole.count; k++) {
    if (!is_genuine(b, whole.poles[k], &later)) continue;
    dc_resonance r = describe(b, whole.poles[k], b->samples[k]);
    // What does not complete a fraction of a period is a static field.
    if (!(r.frequency >= from && r.frequency < to && r.frequency * duration > 0.1 && r.q > 0.5 &&
          r.amplitude > 100 * b->signal.noise * b->largest))
      continue;
    if (!DC_GROW(found->pool, found->items, found->count)) return dc_pool_ok(found->pool, error);
    found->items[found->count++] = r;
  }
  return true;
}

static int compare_frequencies(const void *a, const void *b) {
  double p = ((const dc_resonance *)a)->frequency, q = ((const dc_resonance *)b)->frequency;
  return (p > q) - (p < q);
}

bool dc_find_resonances(dc_signal_record signal, double from, double to, dc_pool *pool,
                        dc_resonance **found, int *count, dc_error *error) {
  int64_t skip = signal.count / SAMPLES > 1 ? signal.count / SAMPLES : 1;
  double width = seen_frequency(to, signal) - seen_frequency(from, signal);
  int bands = skip > 1 ? (int)ceil(OVERSAMPLING * width * (double)skip * signal.dt) : 1;
  findings all = {.pool = pool};
  bool ok = true;
  for (int k = 0; ok && k < bands; k++) {
    dc_pool scratch = {0};
    double low = from + (to - from) * k / bands, high = from + (to - from) * (k + 1) / bands;
    band b = {.signal = signal,
              .centre = (seen_frequency(low, signal) + seen_frequency(high, signal)) / 2,
              .skip = skip};
    ok = search_band(&b, low, high, &scratch, &all, error);
    dc_pool_free(&scratch);
  }
  if (ok && all.count) qsort(all.items, (size_t)all.count, sizeof *all.items, compare_frequencies);
  *found = all.items;
  *count = all.count;
  return ok;
}

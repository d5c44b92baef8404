#include "tails.h"

#include "dense.h"

#include <math.h>

enum { EQUATIONS_A_TERM = 5 };

// Each spectrum's scalar taps are mixed into one signal, and its vector taps into another.
typedef struct {
  const dc_monitors *m;
  int count;
  int64_t first, rows;
  double *values; // [mixture][row]
  dc_pool pool;
  dc_error *error;
} mixtures;

// The weights are uneven, so that no symmetry of a mode cancels it.
static double weight_of(int mixture, int tap) {
  bool is_vector = tap % DC_TAPS_PER_POINT == 0;
  return is_vector == (mixture % 2 == DC_VECTOR) ? 0.3 + sin((double)tap * tap) : 0;
}

static double *signal_of(const mixtures *x, int mixture) {
  return x->values + mixture * x->rows;
}

static bool mix(mixtures *x) {
  const int32_t *first_tap = x->m->wiring->spectrum_tap;
  double *weights = DC_NEW(&x->pool, double, dc_spectral_taps(x->m));
  x->values = DC_NEW(&x->pool, double, x->count * x->rows);
  if (!dc_pool_ok(&x->pool, x->error)) return false;
  for (int k = 0; k < x->count; k++) {
    int taps = x->m->transforms[k / 2].channels;
    for (int tap = 0; tap < taps; tap++)
      weights[tap] = weight_of(k, tap);
    for (int64_t row = 0; row < x->rows; row++) {
      const double *samples =
          dc_recent_row(x->m, x->first + row) + (first_tap[k / 2] - first_tap[0]);
      for (int tap = 0; tap < taps; tap++)
        signal_of(x, k)[row] += weights[tap] * samples[tap];
    }
  }
  return true;
}

static double root_mean_square(const double *values, int64_t count) {
  double sum = 0;
  for (int64_t k = 0; k < count; k++)
    sum += values[k] * values[k] / (double)count;
  return sqrt(sum);
}

// To the first `rows` samples. Of all recurrences that fit, the least has its spare roots inside
// the unit circle. The equations are spread over the mixtures and the times.
static bool fit(mixtures *x, int64_t rows, int order, dc_pool *pool, dc_recurrence *r) {
  int64_t places = rows - order;
  int count = (int)fmin((double)places * x->count, fmax(EQUATIONS_A_TERM * order, 8 * x->count));
  double *matrix = DC_NEW(&x->pool, double, count *order), sizes[2] = {0, 0};
  *r =
      (dc_recurrence){order, DC_NEW(pool, double, count), x->first + rows, x->m->stride * x->m->dt};
  if (!dc_pool_ok(&x->pool, x->error) || !dc_pool_ok(pool, x->error)) return false;
  for (int k = 0; k < x->count; k++)
    sizes[k % 2] = fmax(sizes[k % 2], root_mean_square(signal_of(x, k), rows));
  for (int k = 0; k < count; k++) {
    const double *target = signal_of(x, k % x->count) + rows - 1 - k * places / count;
    double size = sizes[k % x->count % 2];
    for (int j = 0; size > 0 && j <= order; j++)
      *(j ? &matrix[(j - 1) * count + k] : &r->terms[k]) = target[-j] / size;
  }
  return dc_real_least_squares(count, order, matrix, r->terms,
                               x->m->problem->precision == DC_DOUBLE ? 1e-9 : 1e-5, x->error);
}

void dc_tail_weights(const dc_recurrence *r, double frequency, double complex *weights) {
  double complex turn = cexp(2 * M_PI * frequency * r->interval * (double complex)I), sum = 0;
  for (int k = r->order - 1; k >= 0; k--) {
    weights[k] = r->terms[k] + sum;
    sum = weights[k] * turn;
  }
  double complex scale =
      r->interval * cexp(2 * M_PI * frequency * r->interval * (double)r->end * (double complex)I) /
      (1 - sum);
  for (int k = 0; k < r->order; k++)
    weights[k] *= scale;
}

// A mixture's transform from the sample `from` on, as a recurrence has it.
static double complex transform_from(const mixtures *x, int mixture, int64_t from,
                                     const dc_recurrence *r, double frequency) {
  const double *signal = signal_of(x, mixture) - x->first;
  double complex weights[DC_MOST_TERMS],
      sum = 0, turn = cexp(2 * M_PI * frequency * r->interval * (double complex)I),
      phase =
          r->interval * cexp(2 * M_PI * frequency * r->interval * (double)from * (double complex)I);
  for (int64_t k = from; k < r->end; k++, phase *= turn)
    sum += phase * signal[k];
  dc_tail_weights(r, frequency, weights);
  for (int k = 0; k < r->order; k++)
    sum += weights[k] * signal[r->end - 1 - k];
  return sum;
}

// For each mixture, the peak of its spectrum so far and how far two recurrences disagree on it.
static bool compare_spectra(mixtures *x, int spectrum, const dc_recurrence both[2], double peaks[2],
                            double gaps[2]) {
  const dc_transform *t = &x->m->transforms[spectrum];
  const double *needs = x->m->wiring->spectra[spectrum].needs;
  double complex *sums = DC_NEW(&x->pool, double complex, (int64_t)(t->channels + 2) * t->count),
                 *mixed = sums + (int64_t)t->channels * t->count;
  if (!dc_pool_ok(&x->pool, x->error)) return false;
  dc_transform_read(t, both[1].end - 1, (double *)sums);
  for (int field = 0; field < 2; field++, mixed += t->count) {
    for (int tap = 0; tap < t->channels; tap++) {
      double weight = weight_of(field, tap);
      for (int f = 0; weight != 0 && f < t->count; f++)
        mixed[f] += weight * sums[(int64_t)tap * t->count + f];
    }
    for (int f = 0; f < t->count; f++) {
      double gap =
          cabs(transform_from(x, 2 * spectrum + field, both[0].end, &both[0], t->frequencies[f]) -
               transform_from(x, 2 * spectrum + field, both[0].end, &both[1], t->frequencies[f]));
      double need = needs ? needs[f] : 1;
      gap *= need;
      peaks[field] = fmax(peaks[field], need * cabs(mixed[f]));
      gaps[field] = isfinite(gap) ? fmax(gaps[field], gap) : (double)INFINITY;
    }
  }
  return true;
}

// A spectrum that is next to nothing is judged by a share of the greatest.
static bool spectra_agree(mixtures *x, const dc_recurrence both[2], bool *agree) {
  const dc_problem *problem = x->m->problem;
  bool watched = problem->experiment.whole_field.count || dc_watches_band(&problem->experiment);
  int count = watched ? x->count : x->count - 2;
  double *peaks = DC_NEW(&x->pool, double, count), *gaps = DC_NEW(&x->pool, double, count),
         greatest[2] = {0, 0};
  bool ok = dc_pool_ok(&x->pool, x->error);
  for (int k = 0; ok && k < count; k += 2)
    ok = compare_spectra(x, k / 2, both, peaks + k, gaps + k);
  for (int k = 0; ok && k < count; k++)
    greatest[k % 2] = fmax(greatest[k % 2], peaks[k]);
  for (int k = 0; ok && k < count; k++)
    *agree &= gaps[k] <= problem->time.tolerance * fmax(peaks[k], 0.3 * greatest[k % 2]);
  return ok;
}

// A pulse that is still on its way to the monitors passes the watched points, and nothing predicts
// that. Gives the error of the prediction there, as a share of the signal.
static double watch_error(const mixtures *x, const dc_recurrence *r) {
  double predicted[DC_MOST_TERMS + DC_MOST_RECENT_ROWS], misses[DC_MOST_RECENT_ROWS];
  const double *signal = signal_of(x, x->count - 2) + (r->end - x->first);
  int64_t count = x->first + x->rows - r->end;
  for (int k = 0; k < r->order; k++)
    predicted[k] = signal[k - r->order];
  for (int64_t k = 0; k < count; k++) {
    double *next = predicted + r->order + k;
    *next = 0;
    for (int j = 0; j < r->order; j++)
      *next += r->terms[j] * next[-1 - j];
    misses[k] = *next - signal[k];
  }
  return root_mean_square(misses, count) / root_mean_square(signal, count);
}

// A recurrence needs two terms for each mode that rings, and in 3D a ring has hundreds. There a
// step costs so much that a larger fit pays, with fewer samples for each term.
static int order_for(const dc_problem *problem, int64_t samples) {
  const double usual_most = 300, share = 0.5, larger_share = 0.65;
  bool is_large = problem->mesh.domain.layers && share * (double)samples > usual_most;
  return (int)(is_large ? fmin(DC_MOST_TERMS, larger_share * (double)samples)
                        : fmin(usual_most, share * (double)samples));
}

// The first fifth of the quiet time is left to the quickest modes. The last fifth tests a first
// fit.
bool dc_fit_tails(const dc_monitors *m, int64_t quiet, double left, dc_pool *pool,
                  dc_recurrence *recurrence, bool *known, dc_error *error) {
  int64_t end = m->step / m->stride + 1, calm = (m->step - quiet) / m->stride,
          rows = (int64_t)fmin(m->recent_rows, 0.8 * (double)calm), earlier = rows - rows / 4;
  int order = order_for(m->problem, earlier);
  mixtures x = {.m = m,
                .count = 2 * m->wiring->spectrum_count,
                .first = end - rows,
                .rows = rows,
                .error = error};
  dc_recurrence both[2];
  *known = order > 0;
  bool ok = !*known || (mix(&x) && fit(&x, earlier, order, &x.pool, &both[0]));
  if (ok && *known) {
    double miss = watch_error(&x, &both[0]);
    *known = left <= m->problem->time.tolerance || miss < 0.1 ||
             miss * left <= m->problem->time.tolerance;
  }
  ok = ok && (!*known || (fit(&x, rows, order, pool, &both[1]) && spectra_agree(&x, both, known)));
  if (ok && *known) *recurrence = both[1];
  dc_pool_free(&x.pool);
  return ok;
}

double complex dc_sample_weight(const dc_sampling *s, int64_t sample, double frequency) {
  const dc_recurrence *r = s->recurrence;
  double share = sample == 0 || (sample == s->last && r->order == 0) ? 0.5 : 1;
  double complex tail[DC_MOST_TERMS],
      weight = share * s->interval *
               cexp(2 * M_PI * frequency * s->interval * (double)sample * (double complex)I);
  if (s->last - sample >= r->order) return weight;
  dc_tail_weights(r, frequency, tail);
  return weight + tail[s->last - sample];
}

bool dc_add_tails(dc_monitors *m, const dc_recurrence *r, dc_error *error) {
  const int32_t *first_tap = m->wiring->spectrum_tap;
  double **tails = DC_NEW(&m->pool, double *, m->wiring->spectrum_count);
  for (int spectrum = 0; tails && spectrum < m->wiring->spectrum_count; spectrum++) {
    const dc_transform *t = &m->transforms[spectrum];
    double complex *sums = DC_NEW(&m->pool, double complex, (int64_t)t->channels * t->count);
    if (!sums) break;
    tails[spectrum] = (double *)sums;
#pragma omp parallel for num_threads(m->threads)
    for (int f = 0; f < t->count; f++) {
      double complex weights[DC_MOST_TERMS];
      dc_tail_weights(r, t->frequencies[f], weights);
      for (int k = 0; k < r->order; k++) {
        const double *samples =
            dc_recent_row(m, r->end - 1 - k) + (first_tap[spectrum] - first_tap[0]);
        for (int tap = 0; tap < t->channels; tap++)
          sums[(int64_t)tap * t->count + f] += weights[k] * samples[tap];
      }
    }
  }
  m->tails = m->pool.refused == 0 ? tails : NULL;
  return dc_pool_ok(&m->pool, error);
}

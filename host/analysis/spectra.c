#include "spectra.h"

#include <complex.h>
#include <math.h>
#include <string.h>

static double complex turned_by(double frequency, double time) {
  return cexp(2 * M_PI * frequency * time * (double complex)I);
}

// Plain leapfrog samples the scalar as the mean of two half steps. A levelled step holds a vector
// that is too large by θ²/12.
double dc_field_gain(const dc_monitors *m, dc_field field, double frequency) {
  double theta = 2 * M_PI * frequency * m->dt;
  if (field == DC_SCALAR) return m->levelled ? 1 : 1 / cos(theta / 2);
  return m->levelled ? 1 / (1 + theta * theta / 12) : 1;
}

static double complex *copy_phasors(const dc_monitors *m, int spectrum, dc_pool *pool) {
  const int32_t *tap = m->wiring->spectrum_tap + spectrum;
  size_t count = (size_t)(tap[1] - tap[0]) * (size_t)m->wiring->spectra[spectrum].count;
  double complex *taps = DC_NEW(pool, double complex, count);
  return taps && m->phasors ? memcpy(taps, m->phasors[spectrum], count * sizeof *taps) : taps;
}

// Levelled steps are long enough for the last to need its half weight.
double complex *dc_tap_spectra(const dc_monitors *m, int spectrum, dc_pool *pool) {
  if (!dc_has_series(m)) return copy_phasors(m, spectrum, pool);
  const dc_transform *t = &m->transforms[spectrum];
  const double *last =
      m->last_samples + (m->wiring->spectrum_tap[spectrum] - m->wiring->spectrum_tap[0]);
  double complex *taps = DC_NEW(pool, double complex, (int64_t)t->channels * t->count);
  if (!taps) return NULL;
  dc_transform_read(t, m->step / m->stride, (double *)taps);
  for (int64_t k = 0; m->tails && k < (int64_t)t->channels * t->count; k++)
    taps[k] += ((const double complex *)m->tails[spectrum])[k];
  for (int f = 0; m->levelled && !m->recent && f < t->count; f++) {
    double complex end = m->dt / 2 * turned_by(t->frequencies[f], (double)m->step * m->dt);
    for (int tap = 0; tap < t->channels; tap++)
      taps[(int64_t)tap * t->count + f] -= last[tap] * end;
  }
  return taps;
}

// A scalar's signal is applied by the trapezoidal rule, and a vector's by the midpoint rule.
bool dc_source_spectrum(const dc_signals *signals, int source, int64_t last, int count,
                        const double *frequencies, double *spectrum, dc_error *error) {
  enum { RUN = 256 };
  dc_pool pool = {0};
  dc_transform transform;
  bool ok = dc_transform_init(&transform, 1, count, frequencies, signals->dt, &pool, error),
       midpoints = dc_field_of(signals->problem->physics,
                               signals->problem->experiment.sources[source].component) == DC_VECTOR;
  for (int64_t first = 0; ok && first <= last; first += RUN) {
    double samples[RUN], time;
    int steps = last + 1 - first < RUN ? (int)(last + 1 - first) : RUN;
    for (int k = 0; ok && k < steps; k++) {
      ok = dc_signal(signals, source, first + k, &samples[k], &time, error);
      if (midpoints && first + k == 0) samples[k] *= 2;
      if (first + k == last) samples[k] *= midpoints || last == 0 ? 0 : 0.5;
    }
    if (ok) dc_transform_add(&transform, first, steps, samples, 1, 1);
  }
  if (ok) dc_transform_read(&transform, last, spectrum);
  for (int f = 0; ok && midpoints && f < count; f++)
    ((double complex *)spectrum)[f] *= turned_by(frequencies[f], signals->dt / 2);
  dc_pool_free(&pool);
  return ok;
}

#include "spectra.h"

#include <complex.h>
#include <math.h>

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

// Levelled steps are long enough for the last to need its half weight.
double complex *dc_tap_spectra(const dc_monitors *m, int spectrum, dc_pool *pool) {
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

static void undo_the_step(const dc_monitors *m, const dc_transform *t, double complex *taps) {
  for (int f = 0; f < t->count; f++) {
    const double gains[2] = {dc_field_gain(m, DC_SCALAR, t->frequencies[f]),
                             dc_field_gain(m, DC_VECTOR, t->frequencies[f])};
    for (int tap = 0; tap < t->channels; tap++)
      taps[(int64_t)tap * t->count + f] *= gains[tap % DC_TAPS_PER_POINT ? DC_SCALAR : DC_VECTOR];
  }
}

// The scalar is tapped at the primal nodes, and the dual ones integrate its product with e exactly.
bool dc_curve_fields_of(const dc_monitors *m, int spectrum, dc_pool *pool, dc_curve_fields *fields,
                        dc_error *error) {
  const dc_basis *basis = &m->problem->basis;
  const dc_transform *t = &m->transforms[spectrum];
  size_t numbers = 2 * (size_t)t->count,
         points = (size_t)(t->channels / DC_TAPS_PER_POINT / m->problem->parts),
         n = (size_t)basis->n;
  double *taps = (double *)dc_tap_spectra(m, spectrum, pool);
  *fields = (dc_curve_fields){(int)points, DC_NEW(pool, double, numbers *points),
                              DC_NEW(pool, double, numbers *points)};
  if (!dc_pool_ok(pool, error)) return false;
  undo_the_step(m, t, (double complex *)taps);
  for (size_t k = 0, half = DC_TAPS_PER_POINT * points * numbers;
       m->problem->parts == 2 && k < half; k += 2) {
    taps[k] -= taps[half + k + 1]; // the real part's transform, and i times the imaginary part's
    taps[k + 1] += taps[half + k];
  }
  for (size_t point = 0; point < points; point++) {
    double weights[DC_MAX_LINE];
    dc_lagrange(&basis->primal, basis->dual.x[point % n], weights);
    for (size_t k = 0; k < numbers; k++)
      fields->vector[point * numbers + k] = taps[DC_TAPS_PER_POINT * point * numbers + k];
    for (size_t i = 0; i < n; i++) {
      const double *sides = taps + (DC_TAPS_PER_POINT * (point - point % n + i) + 1) * numbers;
      for (size_t k = 0; k < numbers; k++)
        fields->scalar[point * numbers + k] += weights[i] * (sides[k] + sides[numbers + k]);
    }
  }
  return true;
}

// A scalar's signal is applied by the trapezoidal rule, and a vector's by the midpoint rule.
bool dc_source_spectrum(const dc_signals *signals, int source, int64_t last, int count,
                        const double *frequencies, double *spectrum, dc_error *error) {
  enum { RUN = 256 };
  dc_pool pool = {0};
  dc_transform transform;
  bool ok = dc_transform_init(&transform, 1, count, frequencies, signals->dt, &pool, error),
       midpoints = signals->problem->experiment.sources[source].component > 0;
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

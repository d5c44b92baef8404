#include "spectra.h"

#include "case/band.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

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
double complex *dc_tap_spectra(const dc_monitors *m, int flux, dc_pool *pool) {
  const dc_transform *t = &m->fluxes[flux];
  const double *last =
      m->last_samples + (m->instruments->flux_tap[flux] - m->instruments->flux_tap[0]);
  double complex *taps = DC_NEW(pool, double complex, (int64_t)t->channels * t->count);
  if (!taps) return NULL;
  dc_transform_read(t, m->step / m->stride, (double *)taps);
  for (int64_t k = 0; m->tails && k < (int64_t)t->channels * t->count; k++)
    taps[k] += ((const double complex *)m->tails[flux])[k];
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
bool dc_flux_fields_of(const dc_monitors *m, const dc_basis *basis, int flux, dc_pool *pool,
                       dc_flux_fields *fields, dc_error *error) {
  const dc_transform *t = &m->fluxes[flux];
  size_t numbers = 2 * (size_t)t->count,
         points = (size_t)(t->channels / DC_TAPS_PER_POINT / dc_part_count(m->c)),
         n = (size_t)basis->n;
  double *taps = (double *)dc_tap_spectra(m, flux, pool);
  *fields = (dc_flux_fields){(int)points, DC_NEW(pool, double, numbers *points),
                             DC_NEW(pool, double, numbers *points)};
  if (!dc_pool_ok(pool, error)) return false;
  undo_the_step(m, t, (double complex *)taps);
  for (size_t k = 0, half = DC_TAPS_PER_POINT * points * numbers; m->c->bloch.place && k < half;
       k += 2) {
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

bool dc_flux_powers(const dc_monitors *m, const dc_basis *basis, double *power, dc_error *error) {
  bool ok = true;
  for (int k = 0; ok && k < m->c->flux_count; k++) {
    dc_pool pool = {0};
    dc_flux_fields fields;
    int count = m->c->fluxes[k].count;
    double *own = power + m->c->fluxes[k].first;
    ok = dc_flux_fields_of(m, basis, k, &pool, &fields, error);
    for (int f = 0; f < count; f++)
      own[f] = 0;
    for (int64_t at = 0; ok && at < 2 * (int64_t)fields.points * count; at += 2)
      own[at / 2 % count] +=
          fields.vector[at] * fields.scalar[at] + fields.vector[at + 1] * fields.scalar[at + 1];
    dc_pool_free(&pool);
  }
  return ok;
}

// A scalar's signal is applied by the trapezoidal rule, and a vector's by the midpoint rule.
bool dc_source_spectrum(const dc_signals *signals, int source, int64_t last, int count,
                        const double *frequencies, double *spectrum, dc_error *error) {
  enum { RUN = 256 };
  dc_pool pool = {0};
  dc_transform transform;
  bool ok = dc_transform_init(&transform, 1, count, frequencies, signals->dt, &pool, error),
       midpoints = signals->c->sources[source].component > 0;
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

bool dc_tabulate_spectra(const dc_signals *signals, int64_t step, const double *power,
                         dc_pool *pool, dc_spectra *t, dc_error *error) {
  const dc_case *c = signals->c;
  *t = (dc_spectra){.frequencies = DC_NEW(pool, double, c->frequency_count)};
  if (!dc_pool_ok(pool, error)) return false;
  for (int f = 0; f < c->frequency_count; f++)
    t->frequencies[f] = c->frequencies[f];
  qsort(t->frequencies, (size_t)c->frequency_count, sizeof(double), dc_compare_numbers);
  for (int f = 0; f < c->frequency_count; f++)
    if (f == 0 || t->frequencies[f] > t->frequencies[t->rows - 1])
      t->frequencies[t->rows++] = t->frequencies[f];
  t->power = DC_NEW(pool, double, (int64_t)c->flux_count * t->rows);
  t->sources = DC_NEW(pool, double, 2 * (int64_t)c->source_count * t->rows);
  bool ok = dc_pool_ok(pool, error);
  for (int k = 0; ok && k < c->flux_count; k++) {
    double *column = t->power + (int64_t)k * t->rows;
    for (int row = 0; row < t->rows; row++)
      column[row] = NAN;
    for (int f = c->fluxes[k].first; f < c->fluxes[k].first + c->fluxes[k].count; f++) {
      const double *row = bsearch(&c->frequencies[f], t->frequencies, (size_t)t->rows,
                                  sizeof(double), dc_compare_numbers);
      column[row - t->frequencies] = power[f];
    }
  }
  for (int k = 0; ok && t->rows && k < c->source_count; k++)
    ok = dc_source_spectrum(signals, k, step, t->rows, t->frequencies,
                            t->sources + 2 * (int64_t)k * t->rows, error);
  return ok;
}

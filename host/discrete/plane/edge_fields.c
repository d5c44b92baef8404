#include "edge_fields.h"

#include "analysis/spectra.h"

static void undo_the_step(const dc_monitors *m, const dc_spectrum *t, int32_t tap_count,
                          double complex *taps) {
  for (int f = 0; f < t->count; f++) {
    const double gains[2] = {dc_field_gain(m, DC_SCALAR, t->frequencies[f]),
                             dc_field_gain(m, DC_VECTOR, t->frequencies[f])};
    for (int tap = 0; tap < tap_count; tap++)
      taps[(int64_t)tap * t->count + f] *= gains[tap % DC_TAPS_PER_POINT ? DC_SCALAR : DC_VECTOR];
  }
}

// The scalar is tapped at the primal nodes, and the dual ones integrate its product with e exactly.
bool dc_curve_fields_of(const dc_monitors *m, int spectrum, dc_pool *pool, dc_curve_fields *fields,
                        dc_error *error) {
  const dc_basis *basis = &m->problem->basis;
  const dc_spectrum *t = &m->wiring->spectra[spectrum];
  int32_t tap_count = m->wiring->spectrum_tap[spectrum + 1] - m->wiring->spectrum_tap[spectrum];
  size_t numbers = 2 * (size_t)t->count,
         points = (size_t)(tap_count / DC_TAPS_PER_POINT / m->problem->parts), n = (size_t)basis->n;
  double *taps = (double *)dc_tap_spectra(m, spectrum, pool);
  *fields = (dc_curve_fields){(int)points, DC_NEW(pool, double, numbers *points),
                              DC_NEW(pool, double, numbers *points)};
  if (!dc_pool_ok(pool, error)) return false;
  if (dc_has_series(m)) undo_the_step(m, t, tap_count, (double complex *)taps);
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

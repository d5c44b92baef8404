#include "unit_signal.h"

#include "spectra.h"

#include <math.h>

int dc_sampled_count(const dc_frequency_band *band, double interval) {
  int count = band->count;
  while (count > 0 && band->ascending[count - 1] * interval > 0.5)
    count--;
  return count;
}

// A source's delay is not part of the signal.
bool dc_unit_signal_at(const dc_monitors *m, const dc_signals *signals, int count,
                       const double *frequencies, double complex *unit, dc_error *error) {
  if (!dc_source_spectrum(signals, 0, m->step, count, frequencies, (double *)unit, error))
    return false;
  double delay = m->problem->experiment.sources[0].delay;
  for (int f = 0; f < count; f++)
    unit[f] *= cexp(-2 * M_PI * frequencies[f] * delay * (double complex)I);
  return true;
}

double complex *dc_unit_signal(const dc_monitors *m, const dc_signals *signals, dc_pool *pool,
                               dc_error *error) {
  const double faint = 1e-4; // of the strongest
  const dc_frequency_band *band = &m->problem->band;
  double complex *unit = DC_NEW(pool, double complex, band->count);
  if (!dc_pool_ok(pool, error)) return NULL;
  if (m->wiring->launched_wave) {
    for (int f = 0; f < band->count; f++)
      unit[f] = m->wiring->launched_wave(m->wiring->launcher, f);
    return unit;
  }
  int count = dc_sampled_count(band, m->dt);
  if (count && !dc_unit_signal_at(m, signals, count, band->ascending, unit, error)) return NULL;
  double strongest = 0;
  for (int f = 0; f < band->count; f++)
    strongest = fmax(strongest, cabs(unit[f]));
  for (int f = 0; f < band->count; f++)
    if (cabs(unit[f]) <= faint * strongest) unit[f] = NAN;
  return unit;
}

// Power spectra of fluxes and sources.
#include "fields.h"
#include "measure.h"

#include <complex.h>
#include <math.h>

// `sums` is spectra[tap][frequency] from the first frequency of interest on.
static double flux_power(const double *sums, int taps, size_t frequencies) {
  double power = 0;
  for (int tap = 0; tap < taps; tap += DC_TAPS_PER_POINT) {
    const double *e = sums + 2 * (size_t)tap * frequencies, *h = e + 2 * frequencies,
                 *other = h + 2 * frequencies;
    power += e[0] * (h[0] + other[0]) + e[1] * (h[1] + other[1]);
  }
  return power;
}

bool dc_measure_fluxes(dc_simulation *sim, dc_error *error) {
  const dc_instruments *in = &sim->instruments;
  dc_pool pool = {0};
  double *spectra;
  bool ok = dc_spectra_read(sim, &pool, &spectra, error);
  for (int k = 0; ok && k < sim->c.flux_count; k++) {
    const dc_flux *flux = &sim->c.fluxes[k];
    for (int f = 0; f < flux->count; f++) {
      // The scalar was sampled as the mean of two half steps. This gives back its own transform.
      double mean = cos(M_PI * sim->c.frequencies[flux->first + f] * sim->dt);
      sim->results.power[flux->first + f] =
          flux_power(spectra + 2 * (in->flux_sum[k] + f), in->flux_tap[k + 1] - in->flux_tap[k],
                     (size_t)flux->count) /
          mean;
    }
  }
  dc_pool_free(&pool);
  return ok;
}

bool dc_source_spectrum(dc_simulation *sim, int source, int count, const double *frequencies,
                        double *spectrum, dc_error *error) {
  dc_pool pool = {0};
  double *signal = DC_NEW(&pool, double, sim->step + 1), time;
  bool ok = dc_pool_ok(&pool, error), whole_steps = sim->c.sources[source].component == 0;
  for (int64_t step = 0; ok && step <= sim->step; step++)
    ok = dc_signal(sim, source, step, &signal[step], &time, error);
  if (ok) { // as much as the run has applied
    signal[0] *= whole_steps ? 0.5 : 1;
    signal[sim->step] *= whole_steps ? 0.5 : 0;
#pragma omp parallel for num_threads(sim->threads)
    for (int f = 0; f < count; f++) {
      double complex turn = cexp(2 * M_PI * frequencies[f] * sim->dt * (double complex)I), sum = 0;
      for (int64_t step = sim->step; step >= 0; step--)
        sum = sum * turn + signal[step];
      spectrum[f] = pow(cabs(sum) * sim->dt, 2);
    }
  }
  dc_pool_free(&pool);
  return ok;
}

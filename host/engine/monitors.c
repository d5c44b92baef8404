#include "monitors.h"

#include "system.h"

#include <stdlib.h>
#include <string.h>

// With fewer rows, a run that rings ends later.
static int count_recent_rows(const dc_monitors *m) {
  const double most_samples = 0x1p26;
  for (int k = 0; k < m->wiring->spectrum_count; k++)
    if (m->wiring->spectra[k].is_bulky)
      return (int)fmax(DC_FEWEST_RECENT_ROWS,
                       fmin(most_samples / dc_spectral_taps(m), DC_MOST_RECENT_ROWS));
  return DC_MOST_RECENT_ROWS;
}

bool dc_monitors_open(dc_monitors *m, const dc_problem *problem, const dc_wiring *wiring, double dt,
                      int stride, bool levelled, int threads, dc_error *error) {
  const int32_t *tap = wiring->spectrum_tap;
  *m = (dc_monitors){.problem = problem,
                     .wiring = wiring,
                     .dt = dt,
                     .stride = stride,
                     .levelled = levelled,
                     .threads = threads};
  m->initial = DC_NEW(&m->pool, double, dc_probe_columns(problem));
  m->transforms = DC_NEW(&m->pool, dc_transform, m->wiring->spectrum_count);
  m->last_samples = DC_NEW(&m->pool, double, dc_spectral_taps(m));
  if (problem->time.open_ended) {
    m->recent_rows = count_recent_rows(m);
    m->recent = DC_NEW(&m->pool, double, (int64_t)m->recent_rows *dc_spectral_taps(m));
  }
  bool ok = dc_pool_ok(&m->pool, error);
  for (int k = 0; ok && k < m->wiring->spectrum_count; k++)
    ok = dc_transform_init(&m->transforms[k], tap[k + 1] - tap[k], wiring->spectra[k].count,
                           wiring->spectra[k].frequencies, stride * dt, &m->pool, error);
  return ok;
}

void dc_monitors_close(dc_monitors *m) {
  free(m->history);
  free(m->mixed_signals);
  dc_pool_free(&m->pool);
  *m = (dc_monitors){0};
}

static bool widen(double **table, int64_t rows, int columns) {
  double *larger =
      columns ? realloc(*table, (size_t)rows * (size_t)columns * sizeof(double)) : NULL;
  if (larger) *table = larger;
  return larger || !columns;
}

bool dc_monitors_reserve(dc_monitors *m, int64_t last_step, dc_error *error) {
  const dc_problem *problem = m->problem;
  if (problem->experiment.probe_count + dc_signal_columns(m) == 0 || last_step < m->room)
    return true;
  int64_t rows = last_step < 2 * m->room ? 2 * m->room : last_step + 1;
  double bytes = (double)rows * (dc_probe_columns(problem) + dc_signal_columns(m)) * sizeof(double),
         available = dc_available_memory();
  if (bytes >= available || !widen(&m->history, rows, dc_probe_columns(problem)) ||
      !widen(&m->mixed_signals, rows, dc_signal_columns(m)))
    return dc_refuse(
        error,
        "%s: %d probes and %d spectra over %lld steps need %.3g GB of memory, and %.3g "
        "GB is available: use fewer probes, or a shorter run",
        problem->source, problem->experiment.probe_count, dc_signal_columns(m),
        (long long)last_step, bytes / 1e9, available / 1e9);
  m->room = rows;
  return true;
}

void dc_sum_probes(const dc_monitors *m, const double *samples, double *values) {
  const int32_t *first = m->wiring->probe_tap;
  int components = m->problem->physics->component_count;
  for (int probe = 0; probe < m->problem->parts * m->problem->experiment.probe_count;
       probe++, values += components) {
    memset(values, 0, (size_t)components * sizeof *values);
    for (int32_t tap = first[probe]; tap < first[probe + 1]; tap += components)
      for (int k = 0; k < components; k++)
        values[k] += samples[tap + k];
  }
}

// The weights are uneven, so that no symmetry of a mode cancels it.
static double mix_taps(const double *samples, int count) {
  double sum = 0;
  for (int tap = 1; tap < count; tap += 2 * DC_TAPS_PER_POINT)
    sum += (1 + 0.25 * (tap & 4) + (double)tap / count) * samples[tap];
  return sum;
}

void dc_monitors_add(dc_monitors *m, int64_t first, int count, const double *samples) {
  const dc_problem *problem = m->problem;
  const int32_t *tap = m->wiring->spectrum_tap;
  size_t width = (size_t)m->wiring->tap_count,
         bytes = (size_t)dc_spectral_taps(m) * sizeof *samples;
  m->step = first + count - 1;
  for (int64_t step = first; width && step <= m->step; step++) {
    const double *row = samples + (size_t)(step - first) * width;
    if (problem->experiment.probe_count)
      dc_sum_probes(m, row, m->history + step * dc_probe_columns(problem));
    for (int k = 0; k < dc_signal_columns(m); k++)
      m->mixed_signals[step * m->wiring->spectrum_count + k] =
          mix_taps(row + tap[k], tap[k + 1] - tap[k]);
    if (m->recent && step % m->stride == 0)
      memcpy(dc_recent_row(m, step / m->stride), row + tap[0], bytes);
  }
  int64_t from = (first + m->stride - 1) / m->stride, taken = m->step / m->stride + 1 - from;
  for (int k = 0; taken > 0 && k < m->wiring->spectrum_count; k++)
    dc_transform_add(&m->transforms[k], from, (int)taken,
                     samples + (size_t)(from * m->stride - first) * width + tap[k],
                     (size_t)m->stride * width, m->threads);
  memcpy(m->last_samples, samples + (size_t)(count - 1) * width + tap[0], bytes);
  m->tails = NULL;
}

// A levelled step holds the vector less a twelfth of its second difference in time.
double dc_probe_value(const dc_monitors *m, int64_t step, int column) {
  static const double one_sided[][5] = {
      {0},
      {0},
      {1, -2, 1},
      {2, -5, 4, -1},
      {35.0 / 12, -104.0 / 12, 114.0 / 12, -56.0 / 12, 11.0 / 12}};
  int64_t stride = dc_probe_columns(m->problem);
  const double *e = m->history + step * stride + column;
  if (!m->levelled || dc_field_of(m->problem->physics, column) == DC_SCALAR) return *e;
  if (step == 0) return m->initial[column];
  if (step < m->step) return *e + (e[stride] - 2 * *e + e[-stride]) / 12;
  double difference = 0;
  for (int64_t k = 0, order = step < 4 ? step : 4; k <= order; k++)
    difference += one_sided[order][k] * e[-k * stride];
  return *e + difference / 12;
}

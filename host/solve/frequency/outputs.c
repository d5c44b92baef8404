#include "outputs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool dc_list_frequencies(const dc_problem *problem, dc_pool *pool, dc_frequency_list *list,
                         dc_error *error) {
  const dc_demands *d = &problem->demands;
  int in_band = problem->experiment.probe_count ? problem->band.count : 0,
      count = in_band + d->frequency_count;
  double *items = DC_NEW(pool, double, count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < count; k++)
    items[k] = k < in_band ? problem->band.ascending[k] : d->frequencies[k - in_band];
  qsort(items, (size_t)count, sizeof *items, dc_compare_numbers);
  *list = (dc_frequency_list){0, items};
  for (int k = 0; k < count; k++)
    if (items[k] > (list->count ? items[list->count - 1] : 0)) items[list->count++] = items[k];
  return true;
}

// Taps that are read at the same frequencies.
typedef struct {
  int32_t first, end;
  int count;
  const double *frequencies;
  double complex *values;
} output;

// The probes follow the spectra.
static output output_of(const dc_problem *problem, const dc_swept_run *run, int index) {
  const dc_wiring *w = run->wiring;
  if (index < w->spectrum_count)
    return (output){w->spectrum_tap[index], w->spectrum_tap[index + 1], w->spectra[index].count,
                    w->spectra[index].frequencies, run->spectra[index]};
  return (output){0, w->probe_tap[problem->parts * problem->experiment.probe_count],
                  problem->band.count, problem->band.ascending, run->probes};
}

bool dc_open_swept_run(const dc_problem *problem, dc_swept_run *run, dc_pool *pool,
                       dc_error *error) {
  int count = run->wiring->spectrum_count;
  run->shifts = DC_NEW(pool, double, problem->band.count);
  run->spectra = DC_NEW(pool, double complex *, count);
  for (int k = 0; run->spectra && k <= count; k++) {
    output o = output_of(problem, run, k);
    *(k < count ? &run->spectra[k] : &run->probes) =
        DC_NEW(pool, double complex, (int64_t)(o.end - o.first) * o.count);
  }
  return dc_pool_ok(pool, error);
}

// Null if the piece does not have this frequency.
static const dc_answer *answer_for(const dc_reduced *m, const dc_piece *piece, double frequency) {
  int low = 0, high = piece->count - 1;
  while (low <= high) {
    int middle = (low + high) / 2;
    double own = m->drive->frequencies[piece->indices[middle]];
    if (own == frequency) return &piece->answers[middle];
    if (own < frequency)
      low = middle + 1;
    else
      high = middle - 1;
  }
  return NULL;
}

// A few frequencies at a time, so that their answers stay in the cache.
static void fill_output(const dc_reduced *m, const dc_piece *piece, output o) {
  enum { AT_ONCE = 16 };
#pragma omp parallel for num_threads(m->vectors.threads) schedule(dynamic)
  for (int first = 0; first < o.count; first += AT_ONCE) {
    const dc_answer *answers[AT_ONCE];
    int places[AT_ONCE], count = 0;
    for (int f = first; f < first + AT_ONCE && f < o.count; f++) {
      places[count] = f;
      answers[count] = answer_for(m, piece, o.frequencies[f]);
      count += answers[count] != NULL;
    }
    for (int32_t tap = o.first; count > 0 && tap < o.end; tap++)
      for (int k = 0; k < count; k++) {
        double complex value = dc_tap_of(m, answers[k], tap);
        if (m->is_rate[tap])
          value = __builtin_complex(-cimag(value), creal(value)) /
                  (2 * M_PI * o.frequencies[places[k]]);
        o.values[(int64_t)(tap - o.first) * o.count + places[k]] = value;
      }
  }
}

void dc_fill_outputs(const dc_reduced *m, const dc_piece *piece, const dc_swept_run *run) {
  const dc_problem *problem = m->drive->problem;
  for (int k = 0; k <= run->wiring->spectrum_count; k++)
    fill_output(m, piece, output_of(problem, run, k));
  for (int f = 0; f < problem->band.count; f++)
    if (answer_for(m, piece, problem->band.ascending[f])) run->shifts[f] = m->shift;
  for (int k = 0; run->fields && k < problem->experiment.whole_field.count; k++) {
    double frequency = problem->experiment.whole_field.frequencies[k];
    const dc_answer *answer = answer_for(m, piece, frequency);
    if (answer) dc_show_answer(m, answer, frequency, run->fields[k]);
  }
}

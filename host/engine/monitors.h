// What the taps have read so far: the probes' histories and the spectra's transforms. Rank 0 has
// them.
#ifndef DC_MONITORS_H
#define DC_MONITORS_H

#include "plan/wiring.h"
#include "transform.h"

#include <math.h>

enum { DC_MOST_RECENT_ROWS = 2400, DC_FEWEST_RECENT_ROWS = 96 };

typedef struct dc_monitors {
  const dc_problem *problem;
  const dc_wiring *wiring;
  double dt;
  int stride; // from one step that the transforms take to the next
  bool levelled;
  int threads;
  dc_pool pool;
  int64_t step, room; // the last that is recorded; the rows that fit

  double *history;          // [step][probe][component], as the engine holds the fields
  double *initial;          // [probe][component]: the initial data itself
  dc_transform *transforms; // [spectrum], with a channel for each of its taps
  double *last_samples;     // of all the spectra's taps
  double *
      mixed_signals; // [step][spectrum]: a fixed mixture of its scalar taps, to listen for modes in
  int64_t first_signal; // the step from which those are known

  // In an open-ended run, in place of the last three: the newest samples of all the spectra's taps.
  // That of step k × stride is in row k % recent_rows.
  double *recent;
  int recent_rows;
  double **tails; // [spectrum]: like its sums, what they would still gain; or null

  // A solver that takes no steps has a dt of 0, and only these. They are null until it has solved.
  double complex *const *phasors;      // [spectrum], each [tap][frequency]
  const double complex *probe_phasors; // [tap][frequency of the band, ascending]
  const double *pml_frequencies;       // [frequency of the band]; see dc_pml_omega
} dc_monitors;

static inline int dc_spectral_taps(const dc_monitors *m) {
  return m->wiring->spectrum_tap[m->wiring->spectrum_count] - m->wiring->spectrum_tap[0];
}
static inline double *dc_recent_row(const dc_monitors *m, int64_t row) {
  return m->recent + row % m->recent_rows * dc_spectral_taps(m);
}
static inline int dc_signal_columns(const dc_monitors *m) {
  return m->problem->time.open_ended ? 0 : m->wiring->spectrum_count;
}

static inline bool dc_has_series(const dc_monitors *m) {
  return m->dt > 0;
}

// At one of the band's ascending frequencies, the PML has stretched lengths by 1 + iσ over this.
static inline double dc_pml_omega(const dc_monitors *m, int index) {
  return 2 * M_PI * (m->pml_frequencies ? m->pml_frequencies : m->problem->band.ascending)[index];
}

// `monitors` must be closed whatever happens.
bool dc_monitors_open(dc_monitors *monitors, const dc_problem *problem, const dc_wiring *wiring,
                      double dt, int stride, bool levelled, int threads, dc_error *error);
void dc_monitors_close(dc_monitors *monitors);

bool dc_monitors_reserve(dc_monitors *monitors, int64_t last_step, dc_error *error);

// Takes in samples[step][tap] of the steps from `first` on.
void dc_monitors_add(dc_monitors *monitors, int64_t first, int count, const double *samples);

// values[probe][component], from one step's samples.
void dc_sum_probes(const dc_monitors *monitors, const double *samples, double *values);

// Component `column` of [probe][component] at a recorded step. A levelled run refines the last
// step's vector once the next one is known.
double dc_probe_value(const dc_monitors *monitors, int64_t step, int column);

#endif

// Ends a run before its fields have died away. Only rank 0 calls these.
//
// Once the sources have ended, every tap is a sum of the same decaying modes. So one recurrence,
// x[n] = Σ a[j] x[n - j], holds for all of them, and sums what each transform would still gain in
// closed form. docs/devices.md has the test that decides whether it can be trusted.
#ifndef DC_ANALYSIS_TAILS_H
#define DC_ANALYSIS_TAILS_H

#include "engine/monitors.h"

enum { DC_MOST_TERMS = 1000 };

typedef struct {
  int order;
  double *terms; // a[1] to a[order]
  int64_t end;   // the first sample that it predicts
  double interval;
} dc_recurrence;

// Fits the samples from the step `quiet` on. `known` says whether the spectra are then within the
// case's tolerance. `left` is the share of its greatest size that the field still has.
bool dc_fit_tails(const dc_monitors *monitors, int64_t quiet, double left, dc_pool *pool,
                  dc_recurrence *recurrence, bool *known, dc_error *error);

// The tail of a transform is Σ weights[k] x[end - 1 - k], for k below the order.
void dc_tail_weights(const dc_recurrence *recurrence, double frequency, double complex *weights);

// The samples of a finished run, from 0 to `last`.
typedef struct {
  double interval;
  int64_t last;
  const dc_recurrence *recurrence; // that ended the run; else its order is 0
} dc_sampling;

// A sample's weight in the same transform as the monitors take, with its tail.
double complex dc_sample_weight(const dc_sampling *sampling, int64_t sample, double frequency);

// Gives the monitors their tails.
bool dc_add_tails(dc_monitors *monitors, const dc_recurrence *recurrence, dc_error *error);

#endif

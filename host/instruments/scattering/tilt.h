// A fixed angle over a band. Each run has the wave number along the row that suits one of the
// band's frequencies, whose index is its excitation. It gives results at the other frequencies too,
// and those of several runs are interpolated in that wave number.
#ifndef DC_SCATTERING_TILT_H
#define DC_SCATTERING_TILT_H

#include "row.h"

typedef struct {
  dc_row row;
  dc_order_box orders;
  double least_across;    // A run's order that is closer to grazing than this is not to be trusted.
  int count, room;        // of runs
  int width;              // of a run's results: two shares, and then the orders' amplitudes
  int64_t *launched;      // [run]
  double complex *values; // [run][result][frequency]
  dc_scattered found;     // at the fixed angle, once no more runs are needed
} dc_tilted_runs;

bool dc_open_tilted_runs(const dc_problem *problem, const dc_incidence *given, dc_pool *pool,
                         dc_tilted_runs *runs, dc_error *error);

// Whether the run of this excitation serves at a frequency.
bool dc_run_serves(const dc_tilted_runs *runs, int excitation, int index);

void dc_keep_tilted_run(dc_tilted_runs *runs, int run, int excitation, const dc_scattered *found);

// Fills in `found` from the first `count` runs. Gives the excitation that would mend it most, or
// -1.
int dc_next_tilted_run(dc_tilted_runs *runs, const char *place, const dc_log *log);

#endif

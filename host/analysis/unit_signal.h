// Results over the band are for a signal, or a launched wave, of size 1 at each frequency.
#ifndef DC_ANALYSIS_UNIT_SIGNAL_H
#define DC_ANALYSIS_UNIT_SIGNAL_H

#include "engine/monitors.h"
#include "engine/signals.h"

// What the transforms of a concluded run are to be divided by, by the band's ascending frequencies.
// It is NaN where the run was hardly driven. The case has one signal. Null after an error.
double complex *dc_unit_signal(const dc_monitors *monitors, const dc_signals *signals,
                               dc_pool *pool, dc_error *error);

// The same for any frequencies, where a signal of the user's drives the run.
bool dc_unit_signal_at(const dc_monitors *monitors, const dc_signals *signals, int count,
                       const double *frequencies, double complex *unit, dc_error *error);

// How many of the band's frequencies samples at this interval can hold.
int dc_sampled_count(const dc_frequency_band *band, double interval);

#endif

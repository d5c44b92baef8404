// Spectra of taps and signals, from the steps so far. Only rank 0 calls these.
#ifndef DC_SPECTRA_H
#define DC_SPECTRA_H

#include "engine/monitors.h"
#include "engine/signals.h"

// The transforms of a spectrum's taps with their tails, [tap][frequency]; or null, if `pool`
// refuses.
double complex *dc_tap_spectra(const dc_monitors *monitors, int spectrum, dc_pool *pool);

// What turns the transform of a field, as the engine holds it, into that of the true one.
double dc_field_gain(const dc_monitors *monitors, dc_field field, double frequency);

// The transform of a source's signal, as far as the run has applied it by `step`:
// spectrum[count][2].
bool dc_source_spectrum(const dc_signals *signals, int source, int64_t step, int count,
                        const double *frequencies, double *spectrum, dc_error *error);

#endif

// A probe's response to an impulse, within the band, and its decay in an octave.
#ifndef DC_REVERBERATION_RESPONSE_H
#define DC_REVERBERATION_RESPONSE_H

#include "instruments/instrument.h"

// Entry k of a spectrum is at the frequency k / (count × interval). In time, the first `lead`
// samples come before the impulse, since the band's edges ring to both sides.
typedef struct {
  int64_t count, lead;
  double interval;
  double complex *inverse; // what turns a probe's transform into its response's
  double complex *spectrum, *work;
} dc_response_grid;

// For responses that last so long. The arrays come from `pool`.
bool dc_open_response_grid(const dc_readings *readings, double duration, dc_pool *pool,
                           dc_response_grid *grid);

// Fills in the grid's spectrum.
void dc_transform_response(const dc_readings *readings, int probe, dc_response_grid *grid);

// Leaves the response in the real parts of `work`. With a positive `centre`, only that octave's.
void dc_filter_response(dc_response_grid *grid, double centre);

// Of the response in `work`, up to the time `end`: the time in which it would fall by 60 dB, from
// its fall between -5 and -35 dB. It is NaN if the response has not died down by `end`.
double dc_t30(const dc_response_grid *grid, double end);

#endif

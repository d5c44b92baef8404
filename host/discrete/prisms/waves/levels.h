// Reads the orders of a periodic cell on one plane.
#ifndef DC_PRISMS_WAVES_LEVELS_H
#define DC_PRISMS_WAVES_LEVELS_H

#include "engine/monitors.h"
#include "wave.h"

// Takes the taps of the spectrum that has just been begun.
void dc_tap_level(dc_coupler *b, const dc_cell_wave *wave, const dc_level *level);

// Gives the Fourier coefficients of e, [order][component][frequency]; or null, if `pool` refuses.
double complex *dc_read_level(const dc_monitors *monitors, const dc_cell_wave *wave,
                              const dc_level *level, dc_pool *pool);

#endif

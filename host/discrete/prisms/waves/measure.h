// The orders that a periodic cell reflects and transmits, and their shares of the power.
#ifndef DC_PRISMS_WAVES_MEASURE_H
#define DC_PRISMS_WAVES_MEASURE_H

#include "discrete/waves.h"

bool dc_measure_cell_wave(const void *wave, const struct dc_monitors *monitors, dc_pool *pool,
                          dc_scattered *result, dc_error *error);

#endif

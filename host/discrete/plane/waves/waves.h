// The plane's dc_wave_methods for a plane wave.
#ifndef DC_DISCRETE_PLANE_WAVES_WAVES_H
#define DC_DISCRETE_PLANE_WAVES_WAVES_H

#include "discrete/waves.h"

const void *dc_place_wave(dc_coupler *b, const dc_incidence *given);
void dc_mark_wave(const void *placed, struct dc_scene *scene);
bool dc_measure_wave(const void *placed, const struct dc_monitors *monitors, dc_pool *pool,
                     dc_scattered *result, dc_error *error);

#endif

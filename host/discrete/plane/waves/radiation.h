// The plane's dc_wave_methods for the far field of whatever is inside the mesh.
#ifndef DC_PLANE_WAVES_RADIATION_H
#define DC_PLANE_WAVES_RADIATION_H

#include "discrete/waves.h"

const void *dc_surround_mesh(dc_coupler *b, const char *place);
bool dc_find_radiation(const void *placed, const struct dc_monitors *monitors, dc_radiated result,
                       dc_error *error);

#endif

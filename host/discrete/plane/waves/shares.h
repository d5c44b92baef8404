// The shares of a plane wave's power that a periodic row reflects and lets through.
#ifndef DC_PLANE_WAVES_SHARES_H
#define DC_PLANE_WAVES_SHARES_H

#include "engine/monitors.h"
#include "wave.h"

// Both are by the band's frequencies, ascending.
bool dc_find_shares(const dc_plane_wave *wave, const dc_monitors *monitors, double *reflected,
                    double *transmitted, dc_error *error);

#endif

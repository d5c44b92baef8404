// A plane wave that falls on a substrate, on layers or on a wall, or comes through a dispersive
// medium.
#ifndef DC_PLANE_WAVES_LAYERED_WAVE_H
#define DC_PLANE_WAVES_LAYERED_WAVE_H

#include "wave.h"

// Launches it on the wave's first contour, with all that the background makes of it.
bool dc_launch_on_layers(dc_coupler *b, dc_plane_wave *wave);

// The one through which the wave comes, or null.
const dc_outlook *dc_entry_of(const dc_plane_wave *wave);

#endif

// Launches a plane wave of the band's pulse, and takes its taps. In an open box it is launched on a
// closed contour, behind which lie only the triangles that have a side on the PML.
#ifndef DC_PLANE_WAVES_PLANE_WAVE_H
#define DC_PLANE_WAVES_PLANE_WAVE_H

#include "wave.h"

bool dc_place_plane_wave(dc_coupler *b, dc_plane_wave *wave);

#endif

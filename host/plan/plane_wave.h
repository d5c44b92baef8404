// A plane wave of the band's pulse.
//
// In an open box it is launched on a closed gate, behind which lie only the triangles that have a
// side on the layers. Between periodic walls, gate 0 is the side where it enters, and gate 1 the
// side where it leaves.
#ifndef DC_PLAN_PLANE_WAVE_H
#define DC_PLAN_PLANE_WAVE_H

#include "coupler.h"

bool dc_build_plane_wave(dc_coupler *b, int index, dc_gate *gate);

#endif

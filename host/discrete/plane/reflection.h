// A triangle's unknowns in a mirror.
#ifndef DC_PLANE_REFLECTION_H
#define DC_PLANE_REFLECTION_H

#include "discrete/mirrors.h"

extern const dc_mirror_methods dc_plane_mirrors;

#endif

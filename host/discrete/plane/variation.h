// The plane's part of discrete/variations.h.
#ifndef DC_PLANE_VARIATION_H
#define DC_PLANE_VARIATION_H

#include "discrete/variations.h"

extern const dc_variation_methods dc_plane_variations;

#endif

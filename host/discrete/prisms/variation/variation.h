// The prisms' part of discrete/variations.h.
#ifndef DC_PRISMS_VARIATION_H
#define DC_PRISMS_VARIATION_H

#include "discrete/variations.h"

extern const dc_variation_methods dc_prism_variations;

#endif

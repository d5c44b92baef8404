// The loads of the case's own sources.
#ifndef DC_PLANE_LOADS_H
#define DC_PLANE_LOADS_H

#include "points.h"

bool dc_load_sources(dc_coupler *b);
bool dc_tap_source(dc_coupler *b, const dc_source *source);

#endif

// The initial data in the plane.
#ifndef DC_PLANE_START_H
#define DC_PLANE_START_H

#include "engine/start.h"

extern const dc_starter dc_plane_starter;

#endif

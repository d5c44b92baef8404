// One scalar and a vector of two, on triangles: Maxwell's equations in one polarisation, and sound.
#ifndef DC_DISCRETE_PLANE_PLANE_H
#define DC_DISCRETE_PLANE_PLANE_H

#include "discrete/discretisation.h"

extern const dc_discretisation dc_plane;

#endif

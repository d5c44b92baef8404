// The discretisation in three dimensions: triangles times layers. docs/prisms.md has the method.
#ifndef DC_DISCRETE_PRISMS_H
#define DC_DISCRETE_PRISMS_H

#include "discrete/discretisation.h"

extern const dc_discretisation dc_prisms;

#endif

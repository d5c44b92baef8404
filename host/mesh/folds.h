// Curved triangles whose maps fold.
#ifndef DC_MESH_FOLDS_H
#define DC_MESH_FOLDS_H

#include "domain.h"

// The least Jacobian of a curved triangle on a lattice of this order, over the straight one's.
double dc_least_stretch(const dc_domain *domain, int32_t triangle, int samples);

// Whether it folds, or so nearly that it would set the time step.
bool dc_nearly_folds(const dc_domain *domain, int32_t triangle);

// Halves the bends of such triangles, and of their neighbours' common sides, until none is left.
void dc_flatten_folds(dc_domain *domain);

#endif

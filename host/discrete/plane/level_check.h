// Checks that a levelled step is stable, apart from the layers' losses.
#ifndef DC_PLANE_LEVEL_CHECK_H
#define DC_PLANE_LEVEL_CHECK_H

#include "engine/hardware.h"

// The domain has its paces for the step `dt`. `limits` are its triangles' lone steps.
bool dc_check_levels(const dc_hardware *hardware, const dc_domain *domain, const dc_basis *basis,
                     const double *limits, double dt, bool *stable, dc_error *error);

#endif

// In most large meshes a few triangles set the step, and Lanczos need only see their surroundings.
#ifndef DC_PLANE_BOTTLENECK_H
#define DC_PLANE_BOTTLENECK_H

#include "stable_step.h"

// The stable step from the part of the mesh that sets it; or 0, if no small part does.
bool dc_step_of_bottleneck(const dc_step_search *search, const dc_domain *domain, double *dt_max,
                           dc_error *error);

#endif

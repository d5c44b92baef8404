// Leapfrog's limit on a triangle that stands alone, between free walls and with the heavier
// centroid. Joining triangles can only raise the limit, so each one's own is safe for it in any
// mesh.
#ifndef DC_PLANE_LONE_STEP_H
#define DC_PLANE_LONE_STEP_H

#include "domain.h"

// Fills limits[triangle]. For a straight triangle this is a bound, within about 1% of the truth.
// For a gently curved one it is an estimate.
void dc_lone_steps(const dc_domain *domain, const dc_basis *basis, double *limits);

// The same for one triangle, by Lanczos on that very triangle.
double dc_exact_lone_step(const dc_domain *domain, const dc_basis *basis, int32_t triangle);

#endif

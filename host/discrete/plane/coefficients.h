// The numbers of the plan: metrics, shares, paces and the fans' factors. See layout.h.
#ifndef DC_PLANE_COEFFICIENTS_H
#define DC_PLANE_COEFFICIENTS_H

#include "plan/placement.h"

// Computes every coefficient for this stepping.
void dc_plan_set_step(dc_placement *placement, dc_stepping stepping, int threads);

#endif

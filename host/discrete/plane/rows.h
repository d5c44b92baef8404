// What the writers of the plane's coefficients share.
#ifndef DC_DISCRETE_PLANE_ROWS_H
#define DC_DISCRETE_PLANE_ROWS_H

#include "plan/rows.h"

// The force on a vertex is this times its entry of the work array.
static inline double vertex_scale(const dc_plan *plan) {
  return plan->stepping.dt * plan->basis->dual_weight[0][0];
}

#endif

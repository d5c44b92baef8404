// What the writers of the plane's coefficients share.
#ifndef DC_DISCRETE_PLANE_ROWS_H
#define DC_DISCRETE_PLANE_ROWS_H

#include "plan/rows.h"

static inline void put_section(lane_rows rows, int row, dc_section pole) {
  put(rows, row + DC_INPUT, pole.input);
  put(rows, row + DC_DECAY, pole.decay);
  put(rows, row + DC_RESTORING, pole.restoring);
  put(rows, row + DC_DIRECT, pole.direct);
}

// The force on a vertex is this times its entry of the work array.
static inline double vertex_scale(const dc_plan *plan) {
  return plan->stepping.dt * plan->basis->dual_weight[0][0];
}

#endif

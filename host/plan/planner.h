// Builds one rank's plan.
#ifndef DC_PLANNER_H
#define DC_PLANNER_H

#include "placement.h"
#include "pool.h"

typedef struct {
  const dc_domain *domain;
  const dc_basis *basis;
  dc_precision precision;
  int lanes;
  bool tangents_by_lane;
  int rank;
  const int32_t *part; // [triangle]: its rank; null if there is one rank
} dc_plan_request;

// Lays out the batches, fans, rim and halo. The coefficients wait for dc_plan_set_step.
bool dc_plan_build(const dc_plan_request *request, dc_pool *pool, dc_placement *placement,
                   dc_error *error);

#endif

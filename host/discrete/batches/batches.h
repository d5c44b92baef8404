// Deals one rank's triangles into batches, and links them with each other, with their fans and with
// other ranks. The plane and the prisms have this in common.
#ifndef DC_BATCHES_BATCHES_H
#define DC_BATCHES_BATCHES_H

#include "discrete/discretisation.h"

bool dc_link_batches(const dc_plan_request *request, int trace_planes, dc_pool *pool,
                     dc_placement *placement, dc_error *error);

// Once the plan has the counts of its coefficients' rows, of its tables and of its fans' sets.
bool dc_allocate_coefficients(dc_plan *plan, dc_pool *pool, dc_error *error);

#endif

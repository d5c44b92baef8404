// Lays out the plan of a domain with layers.
#ifndef DC_DISCRETE_PRISMS_PLANNER_H
#define DC_DISCRETE_PRISMS_PLANNER_H

#include "discrete/discretisation.h"
#include "prisms/masses.h"

bool dc_plan_columns(const dc_plan_request *request, dc_pool *pool, dc_placement *placement,
                     dc_error *error);

// Gives the sizes of a column's blocks of state. If `entries` is not null, it also fills in where
// each plane's part of them lies.
void dc_lay_out_column(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                       dc_plane_entry *entries, int sizes[DC_BLOCKS]);

// Whether a batch has the frames of layout.h.
bool dc_has_frames(const dc_operator *op, int32_t batch);

#endif

// Puts the PML around the open faces of a domain with layers.
#ifndef DC_PLAN_OPEN_FACES_H
#define DC_PLAN_OPEN_FACES_H

#include "case/model.h"
#include "mesh/mesh.h"
#include "prisms/layers.h"

bool dc_open_sides(const dc_model *model, dc_pool *pool, dc_mesh *mesh, dc_error *error);

// The periodic sides have been joined. `layers` are the domain's.
bool dc_open_floor_and_ceiling(const dc_model *model, dc_pool *pool, dc_mesh *mesh,
                               dc_layers *layers, dc_error *error);

// The longest step at which that PML is stable.
double dc_step_for_open_faces(const dc_domain *domain);

#endif

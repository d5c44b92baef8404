// Puts the PML around the open faces of a domain with layers.
#ifndef DC_PLAN_OPEN_FACES_H
#define DC_PLAN_OPEN_FACES_H

#include "case/model.h"
#include "mesh/mesh.h"
#include "prisms/layers.h"

// What keeps the PML from feeding a field. docs/prisms.md gives the reasons.
typedef enum { DC_UNGUARDED, DC_SHIFTED, DC_PASSIVE } dc_pml_guard;
dc_pml_guard dc_choose_pml_guard(const dc_model *model, const dc_domain *domain);

// `layers` are the domain's.
bool dc_open_sides(const dc_model *model, dc_pml_guard guard, dc_pool *pool, dc_mesh *mesh,
                   dc_layers *layers, dc_error *error);

// The periodic sides have been joined.
bool dc_open_floor_and_ceiling(const dc_model *model, dc_pml_guard guard, dc_pool *pool,
                               dc_mesh *mesh, dc_layers *layers, dc_error *error);

// The longest step at which that PML is stable.
double dc_step_for_open_faces(const dc_domain *domain);

#endif

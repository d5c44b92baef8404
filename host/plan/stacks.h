// Gives each triangle of a mesh its stack of fillings, which makes it a column.
#ifndef DC_PLAN_STACKS_H
#define DC_PLAN_STACKS_H

#include "layering.h"
#include "mesh/mesh.h"

// The mesh of shapes comes with the groups of mesh/shapes/columns.h, and gets the user's. The
// layers are the domain's, and have no PML yet.
bool dc_stack_triangles(const dc_model *model, const dc_layering *layering, dc_pool *pool,
                        dc_mesh *mesh, dc_layers **layers, dc_error *error);

#endif

// Puts the case on the mesh: materials and walls.
#ifndef DC_MODEL_H
#define DC_MODEL_H

#include "case/model.h"
#include "mesh/mesh.h"

// Sets the triangles' weights and walls. A wall on a curve inside the mesh cuts the mesh there.
// Sides that open into layers are left as DC_OPEN_BOUNDARY.
bool dc_assign_groups(const dc_model *model, dc_pool *pool, dc_mesh *mesh, dc_error *error);

// Only the second.
bool dc_assign_boundaries(const dc_model *model, dc_mesh *mesh, dc_error *error);

#endif

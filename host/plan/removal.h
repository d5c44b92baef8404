// Takes triangles out of a mesh.
#ifndef DC_PLAN_REMOVAL_H
#define DC_PLAN_REMOVAL_H

#include "case/model.h"
#include "mesh/mesh.h"

// The others already have walls towards those that are `gone`. A triangle in which a probe or a
// flux reads stays, walled in, so that it reads zero.
bool dc_remove_triangles(const dc_model *model, bool *gone, dc_mesh *mesh, dc_error *error);

#endif

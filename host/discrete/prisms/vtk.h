// The fields of the user's prisms as a .vtu file, with a Lagrange hexahedron for each micro-cell of
// each layer.
#ifndef DC_DISCRETE_PRISMS_VTK_H
#define DC_DISCRETE_PRISMS_VTK_H

#include "engine/fields.h"

void *dc_begin_prism_vtk(const dc_problem *problem, dc_vtk_request request, dc_pool *pool,
                         dc_error *error);
void dc_add_prism_vtk(void *writer, const dc_chunk *chunk);

#endif

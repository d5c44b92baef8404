// The fields on the user's triangles as a binary VTK file. Each micro-cell is a Lagrange
// quadrilateral with points of its own, so that jumps and polynomials are both kept. A compact
// file has a Lagrange triangle for each triangle instead, and all its numbers in single precision.
#ifndef DC_PLANE_VTK_H
#define DC_PLANE_VTK_H

#include "discrete/discretisation.h"

// Writes all but the arrays, whose places are known from the start. Failures show when the file is
// closed.
void *dc_vtk_begin(const dc_problem *problem, dc_vtk_request request, dc_pool *pool,
                   dc_error *error);
void dc_vtk_add(void *writer, const struct dc_chunk *chunk);

#endif

// Gets a mesh's elements: from a file through the mesher, or from a program's arrays.
#ifndef DC_LOAD_H
#define DC_LOAD_H

#include "case/model.h"
#include "dualcell.h"
#include "mesh.h"
#include "request.h"

// Fills in the kind and the input for the case's .geo or .msh.
bool dc_request_file(const dc_model *model, const dc_log *log, dc_pool *pool,
                     dc_mesher_request *request, dc_error *error);

// `guess` is one of the DC_GUESS values of elements.h.
bool dc_elements_from_file(const dc_model *model, dc_mesh_budget budget, int guess,
                           const dc_log *log, dc_pool *pool, dc_bytes *elements, dc_error *error);

// Grades the corners of a mesh whose sizes follow from the case's band and accuracy; any other is
// the user's. See corners.h for when to call it.
bool dc_grade_own_mesh(const dc_model *model, dc_mesh *mesh, dc_pool *pool, dc_error *error);

bool dc_elements_from_arrays(const dualcell_mesh *mesh, dc_pool *pool, dc_bytes *elements,
                             dc_error *error);

#endif

// Gets a mesh's elements: from a file through the mesher, or from a program's arrays.
#ifndef DC_LOAD_H
#define DC_LOAD_H

#include "case/case.h"
#include "dualcell.h"

// How large a mesh may be, for the mesher to refuse a size before it spends hours on it.
typedef struct {
  double available_bytes, bytes_per_triangle;
} dc_mesh_budget;

// `guess` is one of the DC_GUESS values of elements.h.
bool dc_elements_from_file(const dc_case *c, dc_mesh_budget budget, int guess, const dc_log *log,
                           dc_pool *pool, dc_bytes *elements, dc_error *error);

bool dc_elements_from_arrays(const dualcell_mesh *mesh, dc_pool *pool, dc_bytes *elements,
                             dc_error *error);

#endif

// Writes Gmsh's present model as mesh/elements.h describes.
#ifndef DC_EXPORT_H
#define DC_EXPORT_H

#include "pool.h"

#include <stdio.h>

// What Gmsh allocates is not freed: the process ends right after.
bool dc_export_elements(const char *path, bool periodic, FILE *out, dc_pool *pool, dc_error *error);

// The area of the triangles and quadrilaterals, with straight sides.
bool dc_meshed_area(const char *path, dc_pool *pool, double *area, dc_error *error);

#endif

// Curves the triangles along the border, and writes them all as mesh/elements.h describes.
#ifndef DC_MESH_EXPORT_H
#define DC_MESH_EXPORT_H

#include "delaunay.h"

// Sets `is_cut` on the curved edges of each triangle whose map folds, or nearly so. Gives the
// number of such triangles.
int32_t dc_find_folds(dc_border *border, const dc_triangulation *t, int order);

bool dc_export_triangles(const dc_border *border, const dc_triangulation *t, int order,
                         dc_pool *pool, dc_bytes *elements, dc_error *error);

#endif

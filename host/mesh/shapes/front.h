// Fills a triangulation of the border with triangles that are nearly equilateral.
#ifndef DC_MESH_FRONT_H
#define DC_MESH_FRONT_H

#include "delaunay.h"

bool dc_fill_regions(const dc_border *border, const dc_segment_tree *features, dc_triangulation *t,
                     dc_error *error);

#endif

// Checks polygons, and mends what rounding to a layout's grid has done to them.
#ifndef DC_MESH_POLYGONS_H
#define DC_MESH_POLYGONS_H

#include "case/shapes.h"
#include "map.h"

// How far apart rounding can put two sides that were one. It is 0 unless the slanted sides end on a
// grid that is at most `coarsest`.
double dc_rounding_of(const dc_geometry_case *geometry, double coarsest);

// Refuses a polygon without area, and one that crosses itself by more than the rounding. It may
// come back along a side, as layouts do to reach a hole.
bool dc_check_polygon(const dc_shape *polygon, double rounding, dc_error *error);

// Where two slanted sides run along each other within the rounding, leads both through the same
// vertices. `outlines` has the strokes of each of the geometry's shapes.
bool dc_close_slivers(const dc_geometry_case *geometry, double rounding, dc_pool *pool,
                      dc_strokes *outlines, dc_error *error);

#endif

// Checks a polygon, and takes it apart into loops.
#ifndef DC_MIGRATE_POLYGON_H
#define DC_MIGRATE_POLYGON_H

#include "outline.h"

// It may come back to a vertex, as layouts do to reach a hole, but may not cross itself.
bool dc_add_polygon(dc_outlines *outlines, const dc_shape *polygon, double tolerance,
                    dc_error *error);

#endif

// Reads a geometry of shapes, and the lines that are embedded in it.
#ifndef DC_CASE_GEOMETRY_H
#define DC_CASE_GEOMETRY_H

#include "reader.h"

bool dc_read_geometry(dc_reader *r, const dc_node *node);

// A curve group, from exactly one of `curve` and `line`.
bool dc_read_curve(dc_reader *r, const dc_node *owner, const dc_node *curve, const dc_node *line,
                   dc_name *group);

#endif

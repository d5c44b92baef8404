// Reads a geometry of shapes, and the lines that are embedded in it.
#ifndef DC_CASE_GEOMETRY_H
#define DC_CASE_GEOMETRY_H

#include "reader.h"

bool dc_read_geometry(dc_reader *r, const dc_node *node);

// Checks a line's two ends; and puts a line into the mesh, as a group of its own.
bool dc_read_line(dc_reader *r, const dc_node *line, double ends[2][2]);
bool dc_embed_line(dc_reader *r, double ends[2][2], const char *place, dc_name *group);

// A curve group, from exactly one of `curve` and `line`.
bool dc_read_curve(dc_reader *r, const dc_node *owner, const dc_node *curve, const dc_node *line,
                   dc_name *group);

#endif

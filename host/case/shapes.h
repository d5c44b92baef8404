// The shapes of a case that has a `geometry`.
#ifndef DC_CASE_SHAPES_H
#define DC_CASE_SHAPES_H

#include "name.h"

#include <stdbool.h>

// A rectangle is read as a polygon, and a disk as a ring without a hole.
typedef struct {
  dc_name group;
  bool is_hole;
  enum { DC_RING, DC_POLYGON, DC_PATH } kind;
  double radii[2];    // of a ring, about its one point: the inner and the outer
  double width, bend; // of a path
  int count;
  double (*points)[2];
  double z[2];  // infinite unless it has heights of its own
  bool is_slab; // its polygon reaches far beyond the box
} dc_shape;

// A curve that the program embeds. Lines of one name are one group.
typedef struct {
  dc_name group;
  double ends[2][2];
  double turn;              // to the left, by at most a quarter of a circle
  double size, tip_size[2]; // of the triangles along it and at each end, at most; or 0
} dc_line;

typedef struct {
  const char *place;    // null if the case has a mesh instead
  double corners[4][2]; // counter-clockwise, from where `left` meets `bottom`
  bool is_lattice;
  double tolerance; // of smoothing; 0 to choose
  int shape_count, line_count, vertex_count;
  dc_shape *shapes;
  dc_line *lines;
} dc_geometry_case;

#endif

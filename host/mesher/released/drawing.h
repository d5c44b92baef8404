// A geometry of shapes as one run of bytes, in which the mesher gets it: the header, and then its
// four arrays in the order of their counts.
#ifndef DC_MESHER_DRAWING_H
#define DC_MESHER_DRAWING_H

#include <stdint.h>

enum { DC_MAX_CURVES = 50000 };

// A loop's side runs from this vertex to the next: straight, or along an arc that turns left by
// `turn`, which is at most about a third of a circle.
typedef struct {
  double x[2], turn;
} dc_vertex;

// A shape is what lies within an odd number of its loops, which follow each other.
typedef struct {
  int32_t shape, region, first, count;
  int32_t number; // in the case's list, from 1; 0 for an image in another cell of a lattice
  int32_t unused;
} dc_loop;

// A group of shapes. The first is the rest of the box.
typedef struct {
  char name[256];
  double size, surface_size; // of its triangles
  double per_turn;           // the least number of them around a circle of its outline
  double contrast;           // the field is singular at a corner where this differs
  int64_t is_hole;
} dc_region;

typedef struct {
  char name[32];
  double ends[2][2];
} dc_drawn_line;

typedef struct {
  int64_t vertex_count, loop_count, region_count, line_count;
  double corners[4][2];
  int64_t periodic[2]; // left with right, and bottom with top
  double corner_share; // of the size, at a singular corner
} dc_drawing;

#endif

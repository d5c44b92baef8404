// What is to be meshed: the strokes of a case's shapes and lines, and how finely.
#ifndef DC_MESH_DRAWING_H
#define DC_MESH_DRAWING_H

#include "case/model.h"
#include "map.h"

// The first lines are the box's sides: bottom, right, top and left. The case's lines follow.
enum { DC_BOX_SIDES = 4 };

// The shapes of one group. The first region is the rest of the box.
typedef struct {
  const char *name;
  const dc_material *material; // null for a hole
  double low[2], high[2];      // about its part of the box
  double size, surface_size;   // of its triangles
  double most_turn;            // of an edge along its outline
  double weight;               // the size of the vector's, roughly
  double wave_number;          // the greatest
  double z;                    // at which its formulas are followed
} dc_region;

// A shape of the map. The first is the box.
typedef struct {
  int32_t region;
  int32_t source; // in the case's list, where one may give many: pieces, and periodic images
} dc_drawn_shape;

typedef struct {
  const dc_geometry_case *geometry;
  double periods[2][2]; // from the left side to the right, and from the bottom to the top
  bool is_periodic[2];
  double extent;     // the box's diagonal
  double resolution; // points that are nearer are one
  double tolerance;  // how far a mesh's edge may lie from an outline
  double accuracy;   // that the edges must also keep; infinite if the user gave the tolerance
  double cusp_turn;  // of an edge at a cusp between like materials, at most
  int32_t region_count, shape_count, detail_count;
  const double *heights; // of the box, or null in the plane
  int32_t first_column;  // among the regions; see columns.h
  dc_region *regions;
  dc_drawn_shape *shapes;
  dc_strokes strokes;
  dc_segment *details; // where triangles must be smaller: in the region that owns each, or in any
} dc_drawing;

// A region is -1 outside the box.
static inline bool dc_is_meshed(const dc_drawing *drawing, int32_t region) {
  return region >= 0 && drawing->regions[region].material;
}

#endif

// Where a mesh's interfaces and walls lie on the outlines of its shapes.
#ifndef DC_MESH_MOORINGS_H
#define DC_MESH_MOORINGS_H

#include "arc.h"
#include "case/shapes.h"
#include "domain.h"

enum { DC_RIM_SAMPLES = 32 };

typedef struct {
  int32_t count;
  dc_arc *items;
} dc_arcs;

// A point of the mesh on a stroke, and on a second one that runs along it, or -1.
typedef struct {
  int32_t stroke, twin;
  double x[2], normal[2];
} dc_mooring;

// A triangle's side on an interface or a wall. The samples are the middles of equal parts.
typedef struct {
  int32_t side;
  dc_mooring ends[2], samples[DC_RIM_SAMPLES];
} dc_rim_side;

typedef struct {
  const double *x;
  dc_symmetric normals; // the sum of n nᵀ over the sides that end here
  bool is_held;
  double reach; // of a corner: how far the mesh follows it. It is 0 for any other vertex.
} dc_joint;

// A vertex has the number of its fan's first micro-cell.
typedef struct {
  const dc_domain *domain;
  dc_arcs strokes;
  int32_t *vertices; // [micro-cell]
  dc_joint *joints;  // [vertex]
  dc_rim_side *rim;
  int32_t rim_count;
} dc_moorings;

// Those of the box, and then those of each shape.
bool dc_all_strokes(const dc_geometry_case *geometry, dc_pool *pool, dc_arcs *strokes,
                    dc_error *error);

// `held` is by micro-cell, and says which vertices must stay. So must those of added triangles.
bool dc_moor_mesh(const dc_geometry_case *geometry, const dc_domain *domain, const bool *held,
                  dc_pool *pool, dc_moorings *moorings, dc_error *error);

static inline int32_t dc_end_vertex(const dc_moorings *m, int32_t side, int end) {
  return m->vertices[side - side % 3 + (side + end) % 3];
}

#endif

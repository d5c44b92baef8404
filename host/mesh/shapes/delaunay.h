// A constrained Delaunay triangulation. Side k of a triangle runs from its corner k, and has the
// number 3 × triangle + k.
#ifndef DC_MESH_DELAUNAY_H
#define DC_MESH_DELAUNAY_H

#include "border.h"

typedef struct {
  double x[2], size;
  int32_t side; // one that starts here
} dc_point;

typedef struct {
  int32_t from, across;
  int32_t edge; // twice the border's edge along it, plus 1 if that runs the other way; or -1
} dc_side;

typedef struct {
  dc_side sides[3];
  int32_t region;
  bool is_done;
} dc_facet;

// The border's nodes come first, then four that lie far outside the box, and then the inner ones.
typedef struct {
  dc_pool pool;
  int32_t node_count, first_inner, count;
  dc_point *nodes;
  dc_facet *facets;
} dc_triangulation;

// Of the border's nodes, with its edges as sides, and with the region of each triangle.
bool dc_triangulate(const dc_border *border, dc_triangulation *t, dc_error *error);

static inline dc_side *dc_side_of(const dc_triangulation *t, int32_t side) {
  return &t->facets[side / 3].sides[side % 3];
}
static inline int32_t dc_side_after(int32_t side) {
  return side % 3 == 2 ? side - 2 : side + 1;
}
static inline int32_t dc_side_before(int32_t side) {
  return side % 3 == 0 ? side + 2 : side - 1;
}
static inline const double *dc_side_start(const dc_triangulation *t, int32_t side) {
  return t->nodes[dc_side_of(t, side)->from].x;
}

// The next side that starts at the same node, counter-clockwise.
static inline int32_t dc_side_around(const dc_triangulation *t, int32_t side) {
  return dc_side_of(t, dc_side_before(side))->across;
}

static inline double dc_twice_area(const double a[2], const double b[2], const double c[2]) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

// The side from one node, which lies in the box, to another; or -1.
int32_t dc_find_side(const dc_triangulation *t, int32_t from, int32_t to);

// The triangle that holds x, by a walk from another; or -1 if the border is in the way.
int32_t dc_walk_to(const dc_triangulation *t, int32_t triangle, const double x[2]);

// Puts a node into the triangle that holds it. Fails only if the memory runs out.
bool dc_insert_node(dc_triangulation *t, int32_t node, int32_t triangle);

// Flips sides until all are Delaunay.
void dc_restore_delaunay(dc_triangulation *t);

#endif

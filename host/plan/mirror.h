// Mirrors through the middle of a mesh's box. Only the part on their high sides is solved.
#ifndef DC_PLAN_MIRROR_H
#define DC_PLAN_MIRROR_H

#include "mesh/mesh.h"

// By the axis of the normal.
typedef struct {
  const char *place; // null if there is none
  int walls[3];      // the kind of each, or 0 for no mirror
  double at[3];
} dc_mirrors;

static inline char dc_axis_name(int axis) {
  return (char)('x' + axis);
}

// Those of a triangle, with itself.
static inline int dc_image_count(const dc_mirrors *m) {
  return (m->walls[0] ? 2 : 1) * (m->walls[1] ? 2 : 1);
}

// The whole is so many times the part.
enum { DC_MOST_IMAGES = 8 };
static inline int dc_fold_of(const dc_mirrors *m) {
  return dc_image_count(m) * (m->walls[2] ? 2 : 1);
}

// A reflection swaps corners 1 and 2, and so sides 0 and 2.
static inline int dc_corner_in_image(int corner) {
  return (3 - corner) % 3;
}

// It changes the triangle's bend too, which must be its own, but not its neighbours.
void dc_reflect_triangle(dc_triangle *t, dc_bend *bends, int axis, double at);

bool dc_is_on_high_side(const dc_triangle *t, int axis, double at);

// Points are compared this far inside a triangle, in its barycentric coordinates. Two meshes of one
// curve differ by less.
#define DC_MIRROR_INSET 2e-3
dc_frame dc_point_beside(const dc_domain *domain, int32_t side, double along, double inset);

// Says that `what` holds at the point x and at its image. Across z, x is a column.
bool dc_refuse_asymmetry(const dc_mirrors *m, int axis, const double x[2], const char *what,
                         dc_error *error);

// Refuses a mesh whose materials, outline or walls are not their own images across x and y, to
// within the distance `slack`, or in which a triangle lies across a mirror. Materials that vary are
// left to the caller.
bool dc_check_mirrors(const dc_mesh *mesh, const dc_mirrors *mirrors, double slack,
                      dc_error *error);

// The mesh gets arrays of its own, and loses its groups. Periodic sides that face a mirror become
// the same wall.
bool dc_cut_at_mirrors(dc_mesh *mesh, const dc_mirrors *mirrors, dc_pool *pool, dc_error *error);

// Adds the images of the user's triangles, in the first mirror and then all in the second. The
// whole has no neighbours, and serves only to show fields.
bool dc_unfold_domain(const dc_domain *part, const dc_mirrors *mirrors, dc_pool *pool,
                      dc_domain *whole, dc_error *error);

#endif

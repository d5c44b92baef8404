// Mirrors through the middle of a mesh's box. Only the part on their high sides is solved.
#ifndef DC_PLAN_MIRROR_H
#define DC_PLAN_MIRROR_H

#include "mesh/mesh.h"

// By the axis of the normal.
typedef struct {
  int walls[2]; // the kind of each, or 0 for no mirror
  double at[2];
} dc_mirrors;

static inline int dc_image_count(const dc_mirrors *m) {
  return (m->walls[0] ? 2 : 1) * (m->walls[1] ? 2 : 1);
}

// Refuses a mesh whose materials, outline or walls are not their own images, or in which a triangle
// lies across a mirror. Materials that vary are left to the caller. `place` begins the message.
bool dc_check_mirrors(const dc_mesh *mesh, const dc_mirrors *mirrors, const char *place,
                      dc_error *error);

// The mesh gets arrays of its own, and loses its groups. Periodic sides that face a mirror become
// the same wall.
bool dc_cut_at_mirrors(dc_mesh *mesh, const dc_mirrors *mirrors, dc_pool *pool, dc_error *error);

// Adds the images of the user's triangles, in the first mirror and then all in the second. Corners
// 1 and 2 of an image are swapped. The whole has no neighbours, and serves only to show fields.
bool dc_unfold_domain(const dc_domain *part, const dc_mirrors *mirrors, dc_pool *pool,
                      dc_domain *whole, dc_error *error);

#endif

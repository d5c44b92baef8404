// A run with mirrors has a mesh that is exactly its own image. Instruments and writers work on that
// whole, and a solver on the part that lies on the mirrors' high sides.
//
// With k images, triangle k t + g of the whole is image g of triangle t of the part. Each mirror
// across x or y has a bit of g, which says whether the image is reflected in it. A mirror across z
// lies at the middle one of the heights, and has the next bit.
#ifndef DC_PLAN_IMAGES_H
#define DC_PLAN_IMAGES_H

#include "problem.h"

// That of the mirror with this normal, or 0 if there is none.
static inline int dc_mirror_bit(const dc_mirrors *m, int axis) {
  return !m->walls[axis] ? 0 : axis == 2 ? dc_image_count(m) : axis == 1 && m->walls[0] ? 2 : 1;
}

// Replaces all that lies on the mirrors' low sides, with the PML, by images of the rest. Groups
// keep their places. A curve whose image is not made of edges gets strays.
bool dc_make_own_image(dc_mesh *mesh, const dc_mirrors *mirrors, dc_pool *pool, dc_error *error);

// The part has walls at the mirrors, and no groups. It borrows all but its triangles, tags,
// paces and layers.
bool dc_take_part(const dc_mesh *whole, const dc_mirrors *mirrors, dc_pool *pool, dc_mesh *part,
                  dc_error *error);

// Whether a mesh's counts and neighbours are those of a whole, so that a part can be taken.
bool dc_has_images(const dc_mesh *mesh, const dc_mirrors *mirrors);

// The paces are those of the triangles that are solved, or null. Their images get the same.
bool dc_set_paces(dc_problem *problem, dc_pace *paces, dc_pool *pool, dc_error *error);

#endif

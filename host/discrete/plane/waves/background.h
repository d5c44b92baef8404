// What the mesh is set into: a uniform medium, or flat layers and walls that go on through the PML.
// About an axis, the layers lie across it.
#ifndef DC_PLANE_WAVES_BACKGROUND_H
#define DC_PLANE_WAVES_BACKGROUND_H

#include "plan/coupler.h"

// A depth is measured inwards from a face, but from the origin.
typedef struct {
  double from, to;
  const dc_triangle *material;
} dc_stratum;

// The layers along one side of the box, down to a wall or to the opposite face.
typedef struct {
  int count;
  dc_stratum *strata;
  int32_t wall; // its kind, or 0 if the last layer has no end
} dc_stack;

// The layers as they are seen from one of the two faces that are parallel to them.
typedef struct {
  int sign;           // of the face's outward normal
  dc_stack stacks[2]; // at the low and the high side of the box
  bool alike;         // the two are
} dc_outlook;

typedef struct {
  const dc_domain *domain; // whose inner triangles take in the cladding that a port has added
  dc_box box;
  double slack; // of lengths
  int axis;     // across the layers
  bool is_uniform;
  int count;
  dc_outlook outlooks[2];
} dc_background;

// Refuses other surroundings, naming `place` and saying that `what` needs these.
bool dc_find_background(dc_coupler *b, const char *place, const char *what, dc_background *g);

static inline bool dc_is_open_side(const dc_domain *domain, int32_t side) {
  return domain->triangles[side / 3].across[side % 3] >= 3 * domain->inner_count;
}

// Of a side on the box: twice the axis of its normal, and one more for the high face.
int dc_face_of_side(const dc_background *g, int32_t side);

static inline double dc_centroid_along(const dc_triangle *t, int axis) {
  return (t->corner[0][axis] + t->corner[1][axis] + t->corner[2][axis]) / 3;
}

// The layer at this depth, or -1 if that is behind the wall.
int dc_stratum_at(const dc_stack *stack, double depth);

// The rest is for a background whose sides are alike. This is a triangle of the layer that `t` lies
// in, or null if `t` lies in none or in several.
const dc_triangle *dc_layer_of(const dc_background *g, const dc_triangle *t);

// Whether a side lies where the background has a wall, and whether it is that wall.
bool dc_is_at_wall(const dc_background *g, int32_t side);
bool dc_is_endless_wall(const dc_background *g, int32_t side);

#endif

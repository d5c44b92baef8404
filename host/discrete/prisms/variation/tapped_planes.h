// The planes of columns whose whole fields a run keeps for gradients. With mirrors, only those of
// the part that is solved are tapped, and the others are read from their images.
#ifndef DC_PRISMS_VARIATION_TAPPED_PLANES_H
#define DC_PRISMS_VARIATION_TAPPED_PLANES_H

#include "plan/coupler.h"
#include "products.h"

typedef struct {
  const dc_problem *problem;
  int32_t *firsts; // [triangle of the part][dc_field][plane]: 1 + its first tap in the field, or 0
  int64_t counts[2]; // of the taps, by dc_field
} dc_tapped_planes;

typedef struct {
  int32_t triangle;
  dc_field field;
  int plane;
} dc_column_plane;

// If the memory runs out, `pool` says so.
dc_tapped_planes dc_open_tapped_planes(const dc_problem *problem, dc_pool *pool);

void dc_want_plane(dc_tapped_planes *tapped, dc_column_plane plane);

// The next taps are those of one field.
void dc_tap_planes(dc_coupler *b, const dc_tapped_planes *tapped, dc_field field);

// For each row of a plane, its tap among those of the field. Two fields in an image have the same
// signs, so their product needs none. Gives the count of rows.
int dc_find_plane_taps(const dc_tapped_planes *tapped, dc_column_plane plane,
                       int32_t taps[DC_MOST_ON_A_PLANE]);

#endif

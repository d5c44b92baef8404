// One row of triangles that is laid against the open sides of a face of the mesh's box.
#ifndef DC_PLAN_COLLAR_ROW_H
#define DC_PLAN_COLLAR_ROW_H

#include "outlets.h"

// The open sides between two outlets or corners, in their own direction.
typedef struct {
  const int32_t *sides;
  int32_t count;
  double span[2]; // along the face
  dc_outlet ends[2];
  double size; // of the sides that its material needs
} dc_stretch;

typedef struct {
  double along[2], outwards[2], level;
  double depth;
  double shift[5]; // a polynomial in the share of the depth: how far an outlet of slope 1 moves
  double finest;   // the length down to which sides may be joined at an outlet
  int32_t count;
  dc_stretch *stretches; // in their order
} dc_row;

// A domain with room to grow.
typedef struct {
  dc_domain domain;
  int32_t bend_count;
  int32_t room, bend_room;
  dc_pool pool;
} dc_collar;

bool dc_add_row(dc_collar *collar, const dc_row *row, dc_error *error);

#endif

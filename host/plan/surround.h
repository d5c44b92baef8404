// Moves a mesh's open sides outwards for a solver at one frequency, by rows of any width and σ.
#ifndef DC_PLAN_SURROUND_H
#define DC_PLAN_SURROUND_H

#include "mesh/locate.h"

// A face of the bounding box is 2 × its normal's axis, plus 1 for the high one.
enum { DC_FACES = 4, DC_MAX_ROWS = 96 };

typedef struct {
  int count;
  double widths[DC_MAX_ROWS], sigmas[DC_MAX_ROWS];
} dc_surrounding_rows;

// The face on which a side lies, or -1.
int dc_face_of(const dc_domain *domain, dc_box box, int32_t side);

// Gives the domain new triangles, with the materials that they adjoin. All sides that are still
// DC_OPEN_BOUNDARY then become `wall`.
bool dc_surround(dc_domain *domain, const dc_surrounding_rows rows[DC_FACES], int wall,
                 dc_pool *pool, dc_error *error);

// The user's triangle that an added one goes on from.
int32_t dc_origin_of(const dc_domain *domain, int32_t triangle);

// Turns about the start or the end of a side without a neighbour, to the next such side.
int32_t dc_wall_beside(const dc_domain *domain, int32_t side, bool at_start);

#endif

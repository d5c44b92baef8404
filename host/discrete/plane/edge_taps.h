// The taps that read the fields on an edge, for the power or the modes that cross it.
#ifndef DC_PLANE_EDGE_TAPS_H
#define DC_PLANE_EDGE_TAPS_H

#include "points.h"

// Takes the next taps for the power out of the side's triangle, times `sign`. Where the two sides'
// scalars cannot be balanced, they read their mean, or else only that triangle's own.
void dc_tap_edge(dc_coupler *b, int32_t side, int sign, bool both_sides);

#endif

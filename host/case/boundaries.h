// Reads a case's boundaries, and the wave vectors between its periodic ones.
#ifndef DC_CASE_BOUNDARIES_H
#define DC_CASE_BOUNDARIES_H

#include "reader.h"

// After `pml` and the geometry. A lattice is periodic by default, and the sides of a box in a case
// that `scatters` are open.
bool dc_read_boundaries(dc_reader *r, const dc_node *node, bool scatters);

// After those.
bool dc_read_bloch(dc_reader *r, const dc_node *node);
bool dc_read_bands(dc_reader *r, const dc_node *node);

#endif

// A column's unknowns in a mirror.
#ifndef DC_DISCRETE_PRISMS_REFLECTION_H
#define DC_DISCRETE_PRISMS_REFLECTION_H

#include "discrete/mirrors.h"

extern const dc_mirror_methods dc_prism_mirrors;

// Across x or y. Rows count from their plane's first.
int dc_row_in_image(int n, int components, int row);

#endif

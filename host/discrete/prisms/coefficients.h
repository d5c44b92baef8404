// Fills in the coefficients of a plan on prisms, for one step.
#ifndef DC_DISCRETE_PRISMS_COEFFICIENTS_H
#define DC_DISCRETE_PRISMS_COEFFICIENTS_H

#include "plan/placement.h"

void dc_set_column_step(dc_placement *placement, dc_stepping stepping, int threads);

// The inverse mass of a vector h at the centroid, from the three micro-cells' masses there. Unknown
// k is h_ξ of micro-cell k, and h_η of the one before it.
void dc_invert_centroid(const dc_symmetric masses[3], double inverse[3][3]);

#endif

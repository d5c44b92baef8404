// The energy in the user's prisms, and the product of two columns in the mass of h.
#ifndef DC_DISCRETE_PRISMS_ENERGY_H
#define DC_DISCRETE_PRISMS_ENERGY_H

#include "engine/fields.h"

bool dc_measure_prism_energy(const dc_problem *problem, const dc_view *view, dc_energy *energy,
                             dc_error *error);

// weighted = M h, with the planes' weights in z. Each micro-cell has its own part of what it
// shares.
void dc_weigh_column(const dc_problem *problem, int32_t triangle, const double *h,
                     double *weighted);

#endif

// A complex vector is held without the phases of its micro-cells; see bloch.h.
#ifndef DC_DISCRETE_PLANE_PHASES_H
#define DC_DISCRETE_PLANE_PHASES_H

#include "engine/fields.h"

// Multiplies an array like the vector by the phases of a pair of twins, or by their conjugates. The
// imaginary part lies `gap` after the real one.
void dc_turn_vector(const dc_domain *twins, int n, int32_t triangle, bool conjugate, double *vector,
                    size_t gap);

void dc_show_phases(const dc_plan *plan, const dc_chunk *twins);

#endif

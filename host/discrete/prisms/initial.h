// The initial data on prisms.
#ifndef DC_DISCRETE_PRISMS_INITIAL_H
#define DC_DISCRETE_PRISMS_INITIAL_H

#include "engine/band.h"
#include "engine/start.h"

extern const dc_starter dc_prism_starter;

bool dc_survey_prism_initial(const dc_problem *problem, int threads, dc_band *band,
                             dc_error *error);

// Multiplies e of a real and an imaginary column by its micro-cells' phases, or for the sign -1 by
// their conjugates. The two lie `gap` apart.
void dc_turn_column(const dc_domain *twins, dc_column_shape shape, int32_t triangle, int sign,
                    double *e, size_t gap);

// Gives each copy of h on a triangle's inner lines the bits of the first.
void dc_join_inner_lines(int n, int components, double *plane);

#endif

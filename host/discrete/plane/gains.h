// The coefficients of a triangle's response, and the state that it starts from.
#ifndef DC_PLANE_GAINS_H
#define DC_PLANE_GAINS_H

#include "backend.h"

void dc_set_gains(const dc_plan *plan, int32_t slot);

// Sets the slot's poles at rest under its present fields.
void dc_start_response(const dc_plan *plan, const dc_state *state, int32_t slot);

#endif

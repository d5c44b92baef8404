// The medium in which a point source lies, as if it had no end.
#ifndef DC_PLANE_OWN_MEDIUM_H
#define DC_PLANE_OWN_MEDIUM_H

#include "plan/coupler.h"

double dc_power_in_own_medium(const dc_problem *problem, int component, dc_hit hit,
                              double frequency);

#endif

// What a point source would give out if its prism's filling had no end; see dc_coupling_methods.
#ifndef DC_DISCRETE_PRISMS_OWN_MEDIUM_H
#define DC_DISCRETE_PRISMS_OWN_MEDIUM_H

#include "mesh/locate.h"
#include "plan/problem.h"

double dc_power_in_own_filling(const dc_problem *problem, int component, dc_hit hit,
                               double frequency);

#endif

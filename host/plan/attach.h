// Turns the instruments' couplings into the plan's sparse rows.
#ifndef DC_ATTACH_H
#define DC_ATTACH_H

#include "placement.h"
#include "wiring.h"

// Adds the loads and taps on this rank's triangles.
bool dc_plan_attach(const dc_wiring *wiring, dc_pool *pool, dc_placement *placement,
                    dc_error *error);

#endif

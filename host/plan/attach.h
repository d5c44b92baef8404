// Turns the instruments' couplings into the plan's sparse rows.
#ifndef DC_ATTACH_H
#define DC_ATTACH_H

#include "instruments.h"
#include "placement.h"

// Adds the loads and taps on this rank's triangles.
bool dc_plan_attach(const dc_instruments *instruments, dc_pool *pool, dc_placement *placement,
                    dc_error *error);

#endif

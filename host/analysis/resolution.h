// Warns, before a run, of what the mesh or the step cannot carry.
#ifndef DC_RESOLUTION_H
#define DC_RESOLUTION_H

#include "engine/timing.h"
#include "plan/wiring.h"

// The instruments must still have their couplings.
void dc_check_resolution(const dc_problem *problem, const dc_wiring *wiring,
                         const dc_timing *timing, const dc_log *log);

// Only the mesh, and for one frequency.
void dc_check_frequency(const dc_problem *problem, double frequency, const dc_log *log);

// The part of dc_check_resolution that does not concern the step.
void dc_check_mesh(const dc_problem *problem, const dc_wiring *wiring, const dc_band *band,
                   const dc_log *log);

#endif

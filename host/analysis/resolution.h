// Warns, before a run, of what the mesh or the step cannot carry.
#ifndef DC_RESOLUTION_H
#define DC_RESOLUTION_H

#include "engine/timing.h"

void dc_check_resolution(const dc_problem *problem, const dc_timing *timing, const dc_log *log);

#endif

// What a run in three dimensions will cost, and what would shorten it.
#ifndef DC_JOBS_FORECAST_H
#define DC_JOBS_FORECAST_H

#include "simulation.h"

// Of all the job's steps, unless something resonates. It is 0 in the plane, and on any back end but
// the CPU's, whose rate alone has been measured.
double dc_forecast_seconds(const dc_simulation *sim);

// Gives a notice before a long run.
void dc_announce_cost(const dc_simulation *sim);

#endif

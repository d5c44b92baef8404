// The tables, plots, sounds and animation of a run that is done.
#ifndef DC_JOBS_DELIVER_H
#define DC_JOBS_DELIVER_H

#include "simulation.h"

bool dc_deliver(dc_simulation *sim, int snapshot_count, dc_error *error);

#endif

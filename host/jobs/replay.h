// Makes a finished job's first run again, for the instruments that need the whole field.
#ifndef DC_JOBS_REPLAY_H
#define DC_JOBS_REPLAY_H

#include "simulation.h"

bool dc_run_replay(dc_simulation *sim, dc_error *error);

#endif

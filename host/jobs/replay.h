// Makes a finished job's first run again, for the transforms of its whole field.
#ifndef DC_JOBS_REPLAY_H
#define DC_JOBS_REPLAY_H

#include "simulation.h"

// Zeros, for each frequency of the experiment's `whole_field`. If the memory runs out, `pool` says
// so.
dc_chunk *dc_new_phasor_chunks(const dc_problem *problem, dc_pool *pool);

bool dc_run_replay(dc_simulation *sim, dc_error *error);

#endif

// Another simulation of the same case, on the same ranks and hardware, which writes no files.
#ifndef DC_JOBS_FORK_H
#define DC_JOBS_FORK_H

#include "simulation.h"

// It borrows the simulation's mesh and timing. The caller may change its case, and then starts it.
// Null on failure.
dc_simulation *dc_fork(dc_simulation *sim, dc_error *error);
bool dc_start_fork(dc_simulation *fork, const dc_simulation *first, dc_error *error);
void dc_free_fork(dc_simulation *fork);

#endif

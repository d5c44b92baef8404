// The `run` job in the frequency domain.
#ifndef DC_JOBS_SWEEP_H
#define DC_JOBS_SWEEP_H

#include "simulation.h"

extern const dc_solver dc_frequency_solver;

// Of the memory that the problem needs there, with its first run's phasors if that has been wired.
bool dc_check_sweep_memory(dc_simulation *sim, dc_error *error);

#endif

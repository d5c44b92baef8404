// The `run` job in the frequency domain.
#ifndef DC_JOBS_SWEEP_H
#define DC_JOBS_SWEEP_H

#include "simulation.h"

extern const dc_solver dc_frequency_solver;

// Estimates the seconds and the memory there, with the phasors if the first run has been wired.
// Refuses a problem that does not fit.
bool dc_check_sweep_memory(dc_simulation *sim, dc_error *error);

#endif

// Chooses between time steps and the frequency domain.
#ifndef DC_JOBS_SOLVERS_H
#define DC_JOBS_SOLVERS_H

#include "simulation.h"

// Whether neither the case nor the job needs steps. Refuses `solver: frequency` if the job does.
bool dc_may_sweep(const dc_simulation *sim, bool *may, dc_error *error);

// Whether the simulation's problem fits the memory in the frequency domain, and is quicker there.
bool dc_sweep_is_better(dc_simulation *sim);

#endif

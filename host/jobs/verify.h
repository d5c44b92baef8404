// Solves a case again, one degree higher and with at most half the step, to learn its errors.
#ifndef DC_VERIFY_H
#define DC_VERIFY_H

#include "simulation.h"

// Refuses, before the first solution, a case that has no finer one.
bool dc_check_verifiable(const dc_simulation *sim, dc_error *error);

typedef bool dc_finer_job(dc_simulation *finer, const void *context, dc_error *error);

// Has `solve` do the finer job, and keeps its results in sim->finer. Does nothing unless the
// settings ask for it.
bool dc_verify(dc_simulation *sim, dc_finer_job *solve, const void *context, dc_error *error);

// The same after a run, by the solver that made it.
bool dc_verify_run(dc_simulation *sim, dc_error *error);

#endif

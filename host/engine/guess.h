// A rough idea of the work of a run that ends by itself, before anything is set up for its steps.
#ifndef DC_ENGINE_GUESS_H
#define DC_ENGINE_GUESS_H

#include "plan/problem.h"

// The time for which a wave stays in the mesh, unless something there resonates.
double dc_guess_dwell(const dc_problem *problem);

// Of one run, with its pulse.
double dc_guess_duration(const dc_problem *problem);

// One for each excitation, and a second pass for the whole field.
double dc_guess_runs(const dc_problem *problem);

// The unknowns that are advanced in all the job's runs.
double dc_guess_updates(const dc_problem *problem);

#endif

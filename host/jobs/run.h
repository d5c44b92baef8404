// The `run` job: steps from one snapshot or checkpoint to the next, and writes the results.
#ifndef DC_RUN_H
#define DC_RUN_H

#include "simulation.h"

extern const dc_solver dc_time_solver;

// Writes the tables and the summary of a run that has been done.
bool dc_write_run(dc_simulation *sim, const char *folder, dc_error *error);

#endif

// Builds a simulation by what a checkpoint's run chose, in place of today's defaults.
#ifndef DC_JOBS_RESTORE_H
#define DC_JOBS_RESTORE_H

#include "output/checkpoint.h"
#include "simulation.h"

// Gives all ranks the header, which stays zero if the folder has no checkpoint. `c` is zeroed, and
// must be closed whatever happens.
bool dc_open_checkpoint(const dc_team *team, const char *folder, dc_checkpoint *c, dc_error *error);

// Gives the simulation the stored case and problem. If the checkpoint is of another case, it is
// refused, and the simulation stays as it was.
bool dc_restore_problem(dc_simulation *sim, dc_checkpoint *c, const char *folder, dc_error *error);

// Then gives it the stored step, and an engine at step 0.
bool dc_restore_engine(dc_simulation *sim, const dc_checkpoint *c, const char *folder,
                       dc_error *error);

// The one for this checkpoint's format.
dc_readings_mover *dc_readings_reader(const dc_checkpoint *c);

#endif

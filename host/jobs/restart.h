// How a run begins in a folder that may hold a checkpoint.
#ifndef DC_RESTART_H
#define DC_RESTART_H

#include "output/checkpoint.h"
#include "simulation.h"

// Refuses DUALCELL_START if that would lose an unfinished run. With DUALCELL_RESTART, puts the
// simulation where the checkpoint is, with its rules, scheme and step, and fills the record.
// `found` says whether there is one, and `resumed` whether the run goes on from it.
bool dc_begin_run(dc_simulation *sim, dualcell_start start, dc_pool *pool, dc_run_record *record,
                  bool *found, bool *resumed, dc_error *error);

#endif

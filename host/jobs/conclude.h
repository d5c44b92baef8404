// The findings at the end of a run.
#ifndef DC_CONCLUDE_H
#define DC_CONCLUDE_H

#include "output/checkpoint.h"
#include "simulation.h"

// Refuses, before a run, what would otherwise fail only at its end.
bool dc_check_ending(dc_simulation *sim, dc_error *error);

bool dc_conclude(dc_simulation *sim, const dc_run_record *record, dc_error *error);

// Whether an open-ended run's spectra are known, with the tails that the findings' recurrence
// gives.
bool dc_try_to_end(dc_simulation *sim, bool *known, dc_error *error);

#endif

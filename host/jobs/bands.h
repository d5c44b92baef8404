// The job `bands`.
#ifndef DC_JOBS_BANDS_H
#define DC_JOBS_BANDS_H

#include "simulation.h"

// Writes its files to `folder`, unless that is null.
bool dc_bands_job(dc_simulation *sim, const char *folder, dc_error *error);

#endif

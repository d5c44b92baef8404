// `dualcell modes`: the modes of a waveguide's cross-section.
#ifndef DC_JOBS_MODES_H
#define DC_JOBS_MODES_H

#include "simulation.h"

// `folder` may be null.
bool dc_modes_job(dc_simulation *sim, const char *folder, dc_error *error);

#endif

// The instruments' files, and the animation, of a run that is done.
#ifndef DC_JOBS_DELIVER_H
#define DC_JOBS_DELIVER_H

#include "simulation.h"

bool dc_deliver(dc_simulation *sim, dc_files files, int snapshot_count, dc_error *error);

#endif

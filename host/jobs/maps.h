// The whole field at some frequencies. They come from a second pass over a run that is done, which
// then knows its length and its tails, and needs no place in a checkpoint.
#ifndef DC_JOBS_MAPS_H
#define DC_JOBS_MAPS_H

#include "simulation.h"

bool dc_write_maps(dc_simulation *sim, dc_error *error);

#endif

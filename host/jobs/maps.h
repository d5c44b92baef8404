// The whole field at some frequencies. They come from a second pass over a run that is done, which
// then knows its length and its tails, and needs no place in a checkpoint.
#ifndef DC_JOBS_MAPS_H
#define DC_JOBS_MAPS_H

#include "simulation.h"

bool dc_make_maps(dc_simulation *sim, dc_error *error);
bool dc_write_maps(dc_simulation *sim, dc_error *error);

// As dualcell_sample_maps. Only rank 0 gets values.
bool dc_sample_maps(dc_simulation *sim, size_t count, const double *points, double *values,
                    dc_error *error);

#endif

// `eigs` and `bands` in three dimensions, which take the sweep in place of matrices.
#ifndef DC_SOLID_MODES_H
#define DC_SOLID_MODES_H

#include "simulation.h"

// Makes the simulation's `eigen.problem`, and refuses one that is open or lossy.
bool dc_pose_solid_eigenproblem(dc_simulation *sim, const char *job, dc_error *error);

// Both fill in the findings. Those of the second have their path.
bool dc_find_solid_modes(dc_simulation *sim, int count, double near, dc_error *error);
bool dc_find_solid_bands(dc_simulation *sim, dc_error *error);

bool dc_write_solid_modes(dc_simulation *sim, const char *const *captions, dc_error *error);

#endif

// The `eigs` job: the modes of a closed cavity.
#ifndef DC_EIGS_H
#define DC_EIGS_H

#include "simulation.h"

// `folder` and `matrices` may be null.
bool dc_eigs(dc_simulation *sim, int count, double near, const char *folder, const char *matrices,
             dc_error *error);

#endif

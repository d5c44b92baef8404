// From a device with mirrors to the part of it that is solved; see plan/images.h.
#ifndef DC_ENGINE_FOLDING_H
#define DC_ENGINE_FOLDING_H

#include "plan/wiring.h"

// Moves the couplings of the whole onto the part. It refuses loads that are not their own image,
// unless the program has added the run by itself: then their images are launched too.
bool dc_fold_wiring(const dc_problem *problem, dc_wiring *wiring, dc_error *error);

#endif

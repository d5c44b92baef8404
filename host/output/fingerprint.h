// A hash that tells another case's checkpoint from the right one. It is part of the format: what
// it gives for the same input never changes.
#ifndef DC_FINGERPRINT_H
#define DC_FINGERPRINT_H

#include "plan/problem.h"

// Of all that the stored state depends on: not of times, names, output or where the mesh is kept.
uint64_t dc_fingerprint(const dc_problem *problem);

#endif

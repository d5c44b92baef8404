// Finds the fans around this rank's vertices, and links them with the batches.
#ifndef DC_BATCHES_FANS_H
#define DC_BATCHES_FANS_H

#include "draft.h"

// Deals the fans into batches, in `fan_cell`.
bool dc_find_fans(dc_draft *d);

// Once every trace has its place.
bool dc_link_fans(dc_draft *d);

#endif

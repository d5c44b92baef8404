// The rim: the edges where two levels meet.
#ifndef DC_BATCHES_RIM_H
#define DC_BATCHES_RIM_H

#include "draft.h"

// Reserves slots among the traces for the rim's results.
void dc_place_rim(dc_draft *d);

// Points the neighbours' links at those, and lists the rim's half-edges by their fans.
bool dc_link_rim(dc_draft *d);

#endif

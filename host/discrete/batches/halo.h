// Works out which traces cross between ranks.
#ifndef DC_BATCHES_HALO_H
#define DC_BATCHES_HALO_H

#include "draft.h"

// Gives a slot to each triangle of another rank that touches one of this rank's fans.
void dc_place_ghosts(dc_draft *d);

// Lists the messages of each level's sweep, once every trace has its place.
bool dc_plan_halo(dc_draft *d);

// Whether a triangle of this rank shares a vertex with another rank's.
bool dc_is_in_halo(const dc_draft *d, int32_t triangle);

#endif

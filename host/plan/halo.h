// Works out which traces cross between ranks.
#ifndef DC_HALO_H
#define DC_HALO_H

#include "draft.h"

// Gives a slot to each triangle of another rank that touches one of this rank's fans.
void dc_place_ghosts(dc_draft *d);

// Lists the messages of each level's sweep, once every trace has its place.
bool dc_plan_halo(dc_draft *d);

#endif

// Sheets and the walls of conductors in the reference back end. Here each side of a sheet has
// unknowns of its own, and nothing is eliminated.
#ifndef DC_REFERENCE_SURFACES_H
#define DC_REFERENCE_SURFACES_H

#include "unknowns.h"

// Adds their masses to the vector's.
void dc_reference_weigh_surfaces(const dc_space *vectors, double dt, dc_pool *pool,
                                 dc_triplets *mass);

// Takes the currents of one node from the vector's force.
void dc_reference_drive_surfaces(const reference *r, node at);

// Writes v and r into the state, for a run that goes on with another back end.
void dc_reference_store_surfaces(const reference *r);

#endif

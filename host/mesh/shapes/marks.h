// Chooses the places of the mesh's nodes along the chains.
#ifndef DC_MESH_MARKS_H
#define DC_MESH_MARKS_H

#include "chains.h"

// Junctions, corners and the ends of long sides get nodes. The vertices of short sides do not, as
// they would set the time step. Between those, the nodes are spaced by the sizes.
bool dc_mark_chains(dc_chains *chains, const dc_segment_tree *features, dc_pool *pool,
                    dc_error *error);

// That of the drawing, or less on a loop that is small itself.
double dc_chain_tolerance(const dc_drawing *drawing, const dc_chain *chain);

#endif

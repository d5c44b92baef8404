// Grades a mesh with layers towards the level edges of its blocks and plates, where the field is
// singular. A row of thin triangles on each hand follows the edge, as the layers do above and
// below it.
#ifndef DC_MESH_BLOCK_EDGES_H
#define DC_MESH_BLOCK_EDGES_H

#include "mesh.h"

// The mesh has its stacks and walls, but no PML yet, and its periodic walls are not joined.
bool dc_grade_block_edges(dc_mesh *mesh, dc_pool *pool, dc_error *error);

#endif

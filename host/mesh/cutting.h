// Cuts a finished mesh's triangles in two, through a point of a side. The parts keep the whole's
// material, walls, groups and curved shape.
#ifndef DC_MESH_CUTTING_H
#define DC_MESH_CUTTING_H

#include "mesh.h"

// Between its start and its end, the mesh's domain grows here, and its groups are out of date.
typedef struct {
  dc_mesh *mesh;
  dc_pool pool;
  int32_t whole_count, bend_count;
  struct dc_lineage {
    int32_t triangle, sides[3]; // of which these are parts; a side may be new, and -1
  } * lineages;
} dc_cutter;

bool dc_start_cutting(dc_mesh *mesh, dc_cutter *cutter, dc_error *error);

// Cuts the triangles on both hands of a side, at a share of its way. The side keeps its number for
// its first part, and so do the others that start where it does. Gives the side of the second
// part, or -1 if the memory runs out.
int32_t dc_cut_side(dc_cutter *cutter, int32_t side, double share);

// Puts the parts in their wholes' places, moves the mesh into `pool`, and frees the cutter. Call it
// whatever has happened since the start.
bool dc_end_cutting(dc_cutter *cutter, dc_pool *pool, dc_error *error);

#endif

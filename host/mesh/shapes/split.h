// Cuts a map's strokes wherever they meet, which gives its vertices and edges.
#ifndef DC_MESH_SPLIT_H
#define DC_MESH_SPLIT_H

#include "map.h"

// Of a map whose first three members are set. Vertices and edges are numbered in the order of the
// strokes, which a small move does not change. Where vertices are barely farther apart than the
// map's tolerance, it widens that.
bool dc_split_strokes(dc_map *map, dc_pool *pool, dc_error *error);

#endif

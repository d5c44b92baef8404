// What is left of a map once later shapes have covered earlier ones: the curves that the mesh must
// follow, each from one junction to the next.
#ifndef DC_MESH_CHAINS_H
#define DC_MESH_CHAINS_H

#include "drawing.h"

typedef struct {
  dc_arc arc;
  double start;   // along its chain
  int32_t vertex; // of the map, at its start
  const dc_edge *edge;
  int32_t regions[2]; // on its left and its right
} dc_piece;

// A point of a chain at which the mesh has a node.
typedef struct {
  double place;
  int32_t vertex; // of the map, where other chains may meet it; or -1
} dc_mark;

typedef struct {
  int32_t count;
  dc_mark *items;
} dc_marks;

typedef struct {
  int32_t count;
  dc_piece *pieces;
  double length;
  int32_t last_vertex;
  bool is_loop; // it closes without a junction
  dc_marks marks;
} dc_chain;

// The first chains are the box's sides, which run on through their junctions. Opposite sides run
// the same way.
typedef struct {
  const dc_drawing *drawing;
  dc_map map;
  int32_t count;
  dc_chain *items;
  bool *is_junction; // [vertex]
  double *areas;     // [region]
  int32_t detail_count;
  dc_segment *details; // those of the drawing that lie in their own regions
} dc_chains;

bool dc_find_chains(dc_drawing *drawing, dc_pool *pool, dc_chains *chains, dc_error *error);

// The piece that holds a place, and the point there.
const dc_piece *dc_piece_at(const dc_chain *chain, double place);
void dc_chain_point(const dc_chain *chain, double place, double x[2]);

static inline double dc_piece_end(const dc_piece *piece) {
  return piece->start + piece->arc.length;
}

#endif

// The nodes and edges of the mesh that lie along the chains.
#ifndef DC_MESH_BORDER_H
#define DC_MESH_BORDER_H

#include "fit.h"

typedef struct {
  dc_stretch stretch;
  const dc_piece *piece; // at its middle
  int32_t nodes[2];
  dc_curve curve;
  double excess;      // the factor by which it is longer than its shape and its neighbours allow
  double cut;         // the share of it at which a node would help most
  double openings[2]; // at a cusp: how far each end must turn, away from its neighbour
  bool is_cut;        // it is to get that node
} dc_border_edge;

typedef struct {
  dc_chains *chains;
  dc_pool pool; // of the rest
  int32_t node_count, edge_count;
  double (*nodes)[2];
  dc_border_edge *edges; // in the order of the chains
  dc_segment_tree chords;
} dc_border;

// Builds the border from the chains' marks. Edges that are too long get more marks, from `pool`,
// and so do those of the border as it was that have `is_cut`.
bool dc_settle_border(dc_border *border, dc_pool *pool, dc_error *error);

// The edges, each with the size that it asks for beside it, and the chains' details.
bool dc_border_features(const dc_border *border, dc_pool *pool, dc_segment_tree *features,
                        dc_error *error);

// Gives the edges their curves of this order, with the cusps opened.
void dc_finish_curves(dc_border *border, int order);

#endif

// Reads what makes a case one of three dimensions.
#ifndef DC_CASE_HEIGHTS_H
#define DC_CASE_HEIGHTS_H

#include "reader.h"

// Values at the top of a case, which may be null.
typedef struct {
  const dc_node *physics, *degree, *geometry, *mesh;
  const dc_node *of_the_plane; // one that has no meaning in three dimensions
} dc_solid_keys;

// Takes the box's heights from `geometry` or `mesh`. If there are any, the physics becomes solid.
bool dc_read_heights(dc_reader *r, dc_solid_keys keys);

// Reads [low, high], or without a node gives the whole height. In two dimensions it refuses a node.
bool dc_read_z_range(dc_reader *r, const dc_node *node, double z[2]);

// The same for where a source or a monitor lies, whose heights come between layers.
bool dc_read_z_span(dc_reader *r, const dc_node *node, double z[2]);

// Reads {z: HEIGHT}, which also comes between layers.
bool dc_read_plane(dc_reader *r, const dc_node *node, double *z);

// Reads {x: PLACE}, {y: PLACE} or {z: PLACE}.
bool dc_read_slice(dc_reader *r, const dc_node *node, dc_slice *slice);

// A point with as many coordinates as the case has dimensions. The third is 0 in two.
bool dc_read_position(dc_reader *r, const dc_node *node, double point[3]);

// Asks for a height between two layers.
bool dc_cut_layers_at(dc_reader *r, const dc_node *node, double z);

#endif

// Meshes a geometry of shapes, in these steps:
//
//   draw      the shapes, their periodic images and the jumps of formulas become strokes
//   map       the strokes cut each other into edges and faces
//   chains    what later shapes leave of those edges is joined from junction to junction
//   marks     the chains get nodes
//   border    curves are fitted between the nodes, which are doubled where they fit badly
//   delaunay  the nodes are triangulated
//   front     the regions are filled
//   export    the triangles along the border are curved
#ifndef DC_MESH_SHAPES_H
#define DC_MESH_SHAPES_H

#include "mesh/request.h"

bool dc_elements_from_shapes(const dc_model *model, dc_mesh_budget budget, const dc_log *log,
                             dc_pool *pool, dc_bytes *elements, dc_error *error);

#endif

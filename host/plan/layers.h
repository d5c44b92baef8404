// The absorbing layers, which are added outside the mesh.
#ifndef DC_LAYERS_H
#define DC_LAYERS_H

#include "mesh/mesh.h"

// Extrudes the layers and their corners from the open sides. Refuses more than `most` triangles.
bool dc_add_layers(const dc_case *c, double most, const dc_log *log, dc_pool *pool, dc_mesh *mesh,
                   dc_error *error);

#endif

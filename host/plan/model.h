// Puts the case on the mesh: materials, walls and absorbing layers.
#ifndef DC_MODEL_H
#define DC_MODEL_H

#include "mesh/mesh.h"

// Sets the triangles' weights and walls. A wall on a curve inside the mesh cuts the mesh there.
// Sides that open into layers are left as DC_OPEN_BOUNDARY.
bool dc_assign_groups(const dc_case *c, dc_mesh *mesh, dc_error *error);

// Extrudes the layers and their corners from the open sides. Refuses more than `most` triangles.
bool dc_add_layers(const dc_case *c, double most, dc_pool *pool, dc_mesh *mesh, dc_error *error);

// The speed of waves in a triangle.
double dc_wave_speed(const dc_triangle *triangle);

// Of the chord of side k.
double dc_side_length(const dc_triangle *triangle, int k);

#endif

// Grades a mesh towards the corners at which the field is singular.
#ifndef DC_MESH_CORNERS_H
#define DC_MESH_CORNERS_H

#include "mesh.h"

typedef struct {
  double frequency; // the highest
  double accuracy;
  int degree;
} dc_corner_goal;

// The least ν, short of a whole number, for which the scalar goes as r^ν about the vertex of a fan;
// or infinity. Where there are layers, it is the least of theirs. `first` is as dc_first_of_fan
// gives it.
double dc_corner_exponent(const dc_domain *domain, int32_t first, double frequency);

// Cuts rings about each such vertex: one cuts each of its triangles in three. The mesh has its
// materials and walls, but no gradings yet. Vertices of the PML are left alone.
bool dc_grade_corners(dc_mesh *mesh, const dc_corner_goal *goal, dc_pool *pool, dc_error *error);

#endif

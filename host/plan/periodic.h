// Joins each periodic side with its translate, so that they are neighbours like any others.
#ifndef DC_PLAN_PERIODIC_H
#define DC_PLAN_PERIODIC_H

#include "case/model.h"
#include "mesh/mesh.h"

// After the layers, whose sides it joins too. Gives the domain the case's wave vector.
bool dc_join_periodic(const dc_model *model, const dc_log *log, dc_mesh *mesh, dc_error *error);

// The part of a wave vector that the mesh's periods give a meaning. Gives whether that is all of
// it.
bool dc_along_periods(const dc_mesh *mesh, const double given[2], double vector[2]);

#endif

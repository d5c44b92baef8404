// The mesh of an eigenproblem, before its solver has put anything around it.
#ifndef DC_EIGEN_MESH_H
#define DC_EIGEN_MESH_H

#include "case/case.h"
#include "discrete/section/form.h"
#include "engine/hardware.h"
#include "plan/mirror.h"
#include "stopwatch.h"

// It is the part that the mirrors leave. Sides that may move outwards are DC_OPEN_BOUNDARY; if
// there are any, periodic sides are not yet joined.
typedef struct {
  dc_mesh mesh, whole; // The second is as it was before the mirrors cut it.
  bool has_pml;        // or else the open sides are those of a guide that the user did not name
  dc_mirrors mirrors;
  dc_curvature curvature;
  double least_side; // before the corners were graded
} dc_eigen_mesh;

bool dc_build_eigen_mesh(const dc_case *c, dc_bytes elements, const dc_hardware *hardware,
                         const dc_log *log, dc_stopwatch *watch, dc_pool *pool,
                         dc_eigen_mesh *result, dc_error *error);

// Joins those that the mirrors have left.
bool dc_join_eigen_periods(const dc_case *c, const dc_log *log, dc_mesh *mesh, dc_error *error);

#endif

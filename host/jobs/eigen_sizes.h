// The degree and the sizes of triangles for an eigenproblem with a band. An eigenvalue has the
// square of its field's error, so they are far coarser than a run's.
#ifndef DC_EIGEN_SIZES_H
#define DC_EIGEN_SIZES_H

#include "case/case.h"

// A cavity of the plane has a run's mesh, so that its modes are those that a run sees.
bool dc_has_eigen_sizes(const dc_case *c);

int dc_eigen_degree(const dc_case *c);

// That for which a run's corners would be graded alike.
double dc_corner_accuracy(const dc_case *c);

// Changes a copy of the case, which then serves only the mesher.
bool dc_choose_eigen_sizes(dc_case *c, dc_pool *pool, dc_error *error);

#endif

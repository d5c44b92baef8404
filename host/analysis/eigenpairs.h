// Eigenpairs of a sparse symmetric matrix near a shift: ARPACK in shift-invert mode on a
// factorisation by SuiteSparse's KLU. The one user of both.
#ifndef DC_EIGENPAIRS_H
#define DC_EIGENPAIRS_H

#include "reference/blocks.h"

// The matrix is G W Gᵀ, with W symmetric and positive semi-definite.
typedef struct {
  const dc_triplets *G, *W;
  double scale; // about the gap between the lowest eigenvalues
  // If not 0, the matrix is the real form of a Hermitian one: each run of so many unknowns is
  // followed by their imaginary parts. Of the vectors x and i x, only one is then given.
  int run;
} dc_eigenproblem;

// The `count` eigenvalues nearest `near`, ascending, and orthonormal vectors[count][size].
bool dc_eigenpairs(const dc_eigenproblem *problem, int count, double near, double *values,
                   double *vectors, dc_error *error);

#endif

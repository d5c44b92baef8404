// Small dense problems. The one user of LAPACK. Matrices are stored by columns, and are destroyed.
#ifndef DC_DENSE_H
#define DC_DENSE_H

#include "pool.h"

#include <complex.h>

// Ascending eigenvalues; `matrix` becomes the eigenvectors.
bool dc_symmetric_eigenpairs(int n, double *matrix, double *values, dc_error *error);

bool dc_complex_eigenvalues(int n, double complex *matrix, double complex *values, dc_error *error);

// Descending singular values; `matrix` becomes the left singular vectors. rows ≥ columns.
bool dc_left_singular_vectors(int rows, int columns, double complex *matrix, double *values,
                              dc_error *error);

// The least-squares solutions take the first `columns` rows of the right-hand sides. rows ≥
// columns.
bool dc_least_squares(int rows, int columns, double complex *matrix, int sides,
                      double complex *right, dc_error *error);

#endif

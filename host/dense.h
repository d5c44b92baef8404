// Small dense problems. The one user of LAPACK. Matrices are stored by columns, and are destroyed.
#ifndef DC_DENSE_H
#define DC_DENSE_H

#include "pool.h"

#include <complex.h>

// Ascending eigenvalues; `matrix` becomes the eigenvectors.
bool dc_symmetric_eigenpairs(int n, double *matrix, double *values, dc_error *error);
bool dc_hermitian_eigenpairs(int n, double complex *matrix, double *values, dc_error *error);

bool dc_complex_eigenvalues(int n, double complex *matrix, double complex *values, dc_error *error);

// Descending singular values; `matrix` becomes the left singular vectors. rows ≥ columns.
bool dc_left_singular_vectors(int rows, int columns, double complex *matrix, double *values,
                              dc_error *error);

// The least-squares solutions take the first `columns` rows of the right-hand sides. rows ≥
// columns.
bool dc_least_squares(int rows, int columns, double complex *matrix, int sides,
                      double complex *right, dc_error *error);

// The solution of least norm, of a matrix whose rank is cut where its condition would pass 1 /
// `noise`.
bool dc_real_least_squares(int rows, int columns, double *matrix, double *right, double noise,
                           dc_error *error);

// Of a matrix with `width` diagonals on each side. Entry (i, j) is at dc_band_entry, and the rest
// of the array is room for the factors.
static inline size_t dc_band_entry(int width, int i, int j) {
  return (size_t)j * (size_t)(3 * width + 1) + (size_t)(2 * width + i - j);
}
bool dc_factor_banded(int n, int width, double complex *matrix, int *pivots, dc_error *error);
void dc_solve_banded(int n, int width, const double complex *factors, const int *pivots,
                     double complex *right);

// Turns the right-hand sides into the solutions.
bool dc_solve_dense(int n, double complex *matrix, int sides, double complex *right,
                    dc_error *error);

#endif

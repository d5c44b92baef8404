#include "dense.h"

#include <lapacke.h>

static bool succeeded(lapack_int info, const char *routine, dc_pool *pool, dc_error *error) {
  bool ok =
      dc_pool_ok(pool, error) &&
      (info == 0 || dc_fail(error, "LAPACK's %s failed with the code %d", routine, (int)info));
  dc_pool_free(pool);
  return ok;
}

bool dc_symmetric_eigenpairs(int n, double *matrix, double *values, dc_error *error) {
  dc_pool pool = {0};
  return succeeded(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, matrix, n, values), "dsyevd",
                   &pool, error);
}

bool dc_complex_eigenvalues(int n, double complex *matrix, double complex *values,
                            dc_error *error) {
  dc_pool pool = {0};
  return succeeded(
      LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', n, matrix, n, values, NULL, 1, NULL, 1), "zgeev",
      &pool, error);
}

bool dc_left_singular_vectors(int rows, int columns, double complex *matrix, double *values,
                              dc_error *error) {
  dc_pool pool = {0};
  double *unconverged = DC_NEW(&pool, double, columns);
  return succeeded(unconverged ? LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'O', 'N', rows, columns, matrix,
                                                rows, values, NULL, 1, NULL, 1, unconverged)
                               : 0,
                   "zgesvd", &pool, error);
}

bool dc_least_squares(int rows, int columns, double complex *matrix, int sides,
                      double complex *right, dc_error *error) {
  dc_pool pool = {0};
  lapack_int *pivots = DC_NEW(&pool, lapack_int, columns), rank;
  return succeeded(pivots ? LAPACKE_zgelsy(LAPACK_COL_MAJOR, rows, columns, sides, matrix, rows,
                                           right, rows, pivots, 1e-14, &rank)
                          : 0,
                   "zgelsy", &pool, error);
}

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

bool dc_hermitian_eigenpairs(int n, double complex *matrix, double *values, dc_error *error) {
  return succeeded(LAPACKE_zheevd(LAPACK_COL_MAJOR, 'V', 'L', n, matrix, n, values), "zheevd",
                   &(dc_pool){0}, error);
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

bool dc_real_least_squares(int rows, int columns, double *matrix, double *right, double noise,
                           dc_error *error) {
  dc_pool pool = {0};
  lapack_int *pivots = DC_NEW(&pool, lapack_int, columns), rank;
  return succeeded(pivots ? LAPACKE_dgelsy(LAPACK_COL_MAJOR, rows, columns, 1, matrix, rows, right,
                                           rows, pivots, noise, &rank)
                          : 0,
                   "dgelsy", &pool, error);
}

bool dc_factor_banded(int n, int width, double complex *matrix, int *pivots, dc_error *error) {
  return succeeded(
      LAPACKE_zgbtrf_work(LAPACK_COL_MAJOR, n, n, width, width, matrix, 3 * width + 1, pivots),
      "zgbtrf", &(dc_pool){0}, error);
}

void dc_solve_banded(int n, int width, const double complex *factors, const int *pivots,
                     double complex *right) {
  LAPACKE_zgbtrs_work(LAPACK_COL_MAJOR, 'N', n, width, width, 1, factors, 3 * width + 1, pivots,
                      right, n);
}

bool dc_solve_dense(int n, double complex *matrix, int sides, double complex *right,
                    dc_error *error) {
  dc_pool pool = {0};
  lapack_int *pivots = DC_NEW(&pool, lapack_int, n);
  return succeeded(pivots ? LAPACKE_zgesv(LAPACK_COL_MAJOR, n, sides, matrix, n, pivots, right, n)
                          : 0,
                   "zgesv", &pool, error);
}

#include "schur.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

static dc_complex *column_of(const dc_schur *s, dc_complex *matrix, int k) {
  return matrix + (size_t)k * (size_t)s->size;
}

static lapack_int diagonalise(dc_schur *s, double *values) {
  size_t bytes = (size_t)s->size * (size_t)s->size * sizeof *s->basis;
  memcpy(s->basis, s->triangle, bytes);
  memset(s->triangle, 0, bytes);
  lapack_int info = LAPACKE_zheevd(LAPACK_COL_MAJOR, 'V', 'L', s->size, s->basis, s->size, values);
  for (int k = 0; k < s->size; k++)
    column_of(s, s->triangle, k)[k] = values[k];
  return info;
}

static void swap(dc_complex *a, dc_complex *b) {
  dc_complex kept = *a;
  *a = *b;
  *b = kept;
}

static void move_forward(dc_schur *s, bool hermitian, int from, int to) {
  if (!hermitian) {
    LAPACKE_ztrexc_work(LAPACK_COL_MAJOR, 'V', s->size, s->triangle, s->size, s->basis, s->size,
                        from + 1, to + 1);
    return;
  }
  swap(column_of(s, s->triangle, from) + from, column_of(s, s->triangle, to) + to);
  for (int k = 0; k < s->size; k++)
    swap(column_of(s, s->basis, from) + k, column_of(s, s->basis, to) + k);
}

bool dc_schur_decompose(dc_schur *s, bool hermitian, dc_rank *rank, const void *context, int sorted,
                        dc_error *error) {
  dc_pool pool = {0};
  dc_complex *values = DC_NEW(&pool, dc_complex, s->size);
  if (!dc_pool_ok(&pool, error)) return false;
  lapack_int unused,
      info = hermitian ? diagonalise(s, (double *)values)
                       : LAPACKE_zgees(LAPACK_COL_MAJOR, 'V', 'N', NULL, s->size, s->triangle,
                                       s->size, &unused, values, s->basis, s->size);
  dc_pool_free(&pool);
  if (info != 0)
    return dc_fail(error, "the search for eigenvalues broke down (LAPACK's code %d)", (int)info);
  for (int place = 0; place < sorted && place < s->size; place++) {
    int best = place;
    double least = rank(context, dc_schur_value(s, place));
    for (int k = place + 1; k < s->size; k++) {
      double own = rank(context, dc_schur_value(s, k));
      if (own < least) best = k;
      least = fmin(least, own);
    }
    if (best != place) move_forward(s, hermitian, best, place);
  }
  return true;
}

void dc_schur_eigenvectors(dc_schur *s, int count, double tolerance, dc_complex *work) {
  for (int k = count - 1; k > 0; k--) {
    dc_complex value = dc_schur_value(s, k), *vector = column_of(s, s->basis, k);
    memcpy(work, column_of(s, s->triangle, k), (size_t)k * sizeof *work);
    for (int j = k - 1; j >= 0; j--) {
      dc_complex gap = value - dc_schur_value(s, j);
      if (cabs(gap) <= tolerance * cabs(value)) continue;
      dc_complex share = work[j] / gap;
      for (int i = 0; i < j; i++)
        work[i] += share * column_of(s, s->triangle, j)[i];
      for (int i = 0; i < s->size; i++)
        vector[i] += share * column_of(s, s->basis, j)[i];
    }
  }
}

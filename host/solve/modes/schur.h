// The Schur form of a small matrix, with the best eigenvalues first. Matrices are stored by
// columns.
#ifndef DC_MODES_SCHUR_H
#define DC_MODES_SCHUR_H

#include "discrete/section/form.h"
#include "pool.h"

// The lower its rank, the more an eigenvalue is wanted.
typedef double dc_rank(const void *context, dc_complex value);

typedef struct {
  int size;
  dc_complex *triangle, *basis; // The first holds the matrix until it is decomposed.
} dc_schur;

static inline dc_complex dc_schur_value(const dc_schur *s, int k) {
  return s->triangle[(size_t)k * (size_t)(s->size + 1)];
}

// Only the first `sorted` are put in order. Of a Hermitian matrix, only the lower half counts.
bool dc_schur_decompose(dc_schur *s, bool hermitian, dc_rank *rank, const void *context, int sorted,
                        dc_error *error);

// Turns the first `count` columns of the basis into eigenvectors. Those of values that agree to
// `tolerance` stay apart.
void dc_schur_eigenvectors(dc_schur *s, int count, double tolerance, dc_complex *work);

#endif

// Fits complex samples with a sum of exponentials, by the matrix pencil method. The leading
// singular vectors of their Hankel matrix span the exponentials, and the shift by one sample acts
// on that span with them as its eigenvalues.
#ifndef DC_PENCIL_H
#define DC_PENCIL_H

#include "pool.h"

#include <complex.h>

typedef struct {
  int count;
  double complex *poles;      // the factor from one sample to the next
  double complex *amplitudes; // at the first sample
  double *sizes;              // each term's root mean square
  double residual;            // that of what the terms leave unexplained
} dc_pencil;

// Singular values under `noise` times that of a constant 1 are left out. The Hankel matrix has
// about `width` of the samples as columns, up to a half.
bool dc_fit_pencil(int count, const double complex *samples, double noise, double width,
                   dc_pool *pool, dc_pencil *pencil, dc_error *error);

#endif

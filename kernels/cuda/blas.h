// Vector algebra on the device. The one user of cuBLAS, which is loaded only when a GPU is used.
#ifndef DC_CUDA_BLAS_H
#define DC_CUDA_BLAS_H

#include "error.h"
#include "plan.h"

#include <cuda_runtime_api.h>

// All vectors have `count` numbers. Work is queued on the stream; a call that gives a number waits
// for it.
typedef struct {
  struct dc_blas_handle *handle;
  dc_precision precision;
  int64_t count;
} dc_blas;

bool dc_blas_load(dc_error *error);
bool dc_blas_open(dc_blas *blas, int device, cudaStream_t stream, dc_error *error);
void dc_blas_close(dc_blas *blas);

bool dc_blas_norm(const dc_blas *blas, const void *x, double *norm, dc_error *error);

// Σ x weights y. `scratch` is overwritten.
bool dc_blas_weighted_dot(const dc_blas *blas, const void *x, const void *weights, const void *y,
                          void *scratch, double *dot, dc_error *error);

// x = c0 x + c1 y + c2 z
bool dc_blas_combine(const dc_blas *blas, const double c[3], void *x, const void *y, const void *z,
                     dc_error *error);

#endif

// Vector algebra on the device: by cuBLAS where that can be loaded, and else by two small kernels.
#ifndef DC_CUDA_ALGEBRA_H
#define DC_CUDA_ALGEBRA_H

#include "error.h"
#include "kernels.h"

enum { DC_DOT_SHARES = 1024 };

typedef struct dc_algebra_type dc_algebra_type;

// All vectors have `count` numbers. Work is queued on the stream; a call that gives a number waits
// for it.
typedef struct {
  const dc_algebra_type *type;
  dc_precision precision;
  int64_t count;
  cudaStream_t stream;
  struct dc_blas_handle *handle; // cuBLAS's
  const dc_cuda_passes *passes;  // the small kernels
  double *shares, *host_shares;  // [DC_DOT_SHARES] for them, on the device and pinned
} dc_algebra;

struct dc_algebra_type {
  // Both may be null. It must be closed even if it did not open.
  bool (*open)(dc_algebra *algebra, int device, dc_error *error);
  void (*close)(dc_algebra *algebra);

  bool (*norm)(const dc_algebra *algebra, const void *x, double *norm, dc_error *error);
  // Σ x weights y. `scratch` may be overwritten.
  bool (*weighted_dot)(const dc_algebra *algebra, const void *x, const void *weights, const void *y,
                       void *scratch, double *dot, dc_error *error);
  // x = c0 x + c1 y + c2 z
  bool (*combine)(const dc_algebra *algebra, const double c[3], void *x, const void *y,
                  const void *z, dc_error *error);
};

// Null if cuBLAS cannot be loaded. The first call can take a second.
const dc_algebra_type *dc_cublas(void);

const dc_algebra_type *dc_choose_algebra(void);

#endif

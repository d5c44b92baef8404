// A stand-in for as much of cuBLAS as the back end uses. The back end finds it as libcublas.so.0.
#ifndef STAND_IN_CUBLAS_H
#define STAND_IN_CUBLAS_H

#include "cuda_runtime_api.h"

#include <stdint.h>

#define CUBLAS_VER_MAJOR 0

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef enum { CUBLAS_STATUS_SUCCESS, CUBLAS_STATUS_EXECUTION_FAILED } cublasStatus_t;
typedef enum { CUBLAS_SIDE_LEFT } cublasSideMode_t;
typedef struct cublasContext *cublasHandle_t;

cublasStatus_t cublasCreate_v2(cublasHandle_t *handle);

cublasStatus_t cublasSetStream_v2(cublasHandle_t handle, cudaStream_t stream);
const char *cublasGetStatusString(cublasStatus_t status);

typedef double stand_in_D;
typedef float stand_in_S;

// Each signature is followed by BODY(the call that does its work).
#define STAND_IN_BLAS(P, BODY)                                                                     \
  cublasStatus_t cublas##P##nrm2_v2_64(cublasHandle_t h, int64_t n, const stand_in_##P *x,         \
                                       int64_t dx, stand_in_##P *result)                           \
      BODY(norm(h, n, x, dx, result)) cublasStatus_t cublas##P##dot_v2_64(                         \
          cublasHandle_t h, int64_t n, const stand_in_##P *x, int64_t dx, const stand_in_##P *y,   \
          int64_t dy, stand_in_##P *result) BODY(dot(h, n, x, dx, y, dy, result))                  \
          cublasStatus_t cublas##P##scal_v2_64(cublasHandle_t h, int64_t n, const stand_in_##P *a, \
                                               stand_in_##P *x, int64_t dx)                        \
              BODY(scale(h, n, *a, x, dx)) cublasStatus_t cublas##P##axpy_v2_64(                   \
                  cublasHandle_t h, int64_t n, const stand_in_##P *a, const stand_in_##P *x,       \
                  int64_t dx, stand_in_##P *y, int64_t dy) BODY(add(h, n, *a, x, dx, y, dy))       \
                  cublasStatus_t cublas##P##dgmm_64(cublasHandle_t h, cublasSideMode_t side,       \
                                                    int64_t m, int64_t n, const stand_in_##P *a,   \
                                                    int64_t lda, const stand_in_##P *x,            \
                                                    int64_t dx, stand_in_##P *c, int64_t ldc)      \
                      BODY(scale_rows(h, side, m, n, a, lda, x, dx, c, ldc))

#define STAND_IN_DECLARATION(call) ;
STAND_IN_BLAS(D, STAND_IN_DECLARATION)
STAND_IN_BLAS(S, STAND_IN_DECLARATION)

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif

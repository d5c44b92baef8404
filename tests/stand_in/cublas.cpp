#include "control.h"
#include "cublas_v2.h"
#include "cuda_runtime.h"

#include <cmath>

struct cublasContext {
  cudaStream_t stream;
};

static cublasStatus_t status_of(bool failed) {
  return failed ? CUBLAS_STATUS_EXECUTION_FAILED : CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasCreate_v2(cublasHandle_t *handle) {
  *handle = stand_in_fails() ? nullptr : new cublasContext();
  stand_in()->blas_handles++;
  return status_of(!*handle);
}

cublasStatus_t cublasSetStream_v2(cublasHandle_t handle, cudaStream_t stream) {
  handle->stream = stream;
  return status_of(stand_in_fails());
}

const char *cublasGetStatusString(cublasStatus_t) {
  return "a planted fault";
}

static cublasStatus_t for_each(cublasHandle_t h, int64_t n,
                               const std::function<void(int64_t)> &work) {
  return status_of(stand_in_queue(h->stream, [=] {
    for (int64_t k = 0; k < n; k++)
      work(k);
  }));
}

// A result on the host makes the call wait for its stream.
template <typename T>
static cublasStatus_t dot(cublasHandle_t h, int64_t n, const T *x, int64_t dx, const T *y,
                          int64_t dy, T *result, bool root = false) {
  if (cudaStreamSynchronize(h->stream)) return CUBLAS_STATUS_EXECUTION_FAILED;
  double sum = 0;
  for (int64_t k = 0; k < n; k++)
    sum += (double)x[k * dx] * (double)y[k * dy];
  *result = (T)(root ? std::sqrt(sum) : sum);
  return CUBLAS_STATUS_SUCCESS;
}

template <typename T>
static cublasStatus_t norm(cublasHandle_t h, int64_t n, const T *x, int64_t dx, T *result) {
  return dot(h, n, x, dx, x, dx, result, true);
}

template <typename T>
static cublasStatus_t scale(cublasHandle_t h, int64_t n, T a, T *x, int64_t dx) {
  return for_each(h, n, [=](int64_t k) { x[k * dx] *= a; });
}

template <typename T>
static cublasStatus_t add(cublasHandle_t h, int64_t n, T a, const T *x, int64_t dx, T *y,
                          int64_t dy) {
  return for_each(h, n, [=](int64_t k) { y[k * dy] += a * x[k * dx]; });
}

template <typename T>
static cublasStatus_t scale_rows(cublasHandle_t h, cublasSideMode_t, int64_t m, int64_t n,
                                 const T *a, int64_t lda, const T *x, int64_t dx, T *c,
                                 int64_t ldc) {
  return for_each(h, m * n, [=](int64_t k) {
    c[k % m + k / m * ldc] = x[k % m * dx] * a[k % m + k / m * lda];
  });
}

#define DEFINITION(call)                                                                           \
  { return call; }
STAND_IN_BLAS(D, DEFINITION)
STAND_IN_BLAS(S, DEFINITION)

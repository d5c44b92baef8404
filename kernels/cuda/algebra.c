#include "algebra.h"

#include "device.h"
#include "switches.h"

#include <math.h>

static bool weighted_dot(const dc_algebra *a, const void *x, const void *weights, const void *y,
                         void *scratch, double *dot, dc_error *error) {
  enum { NUMBERS_IN_A_SHARE = 1024 }; // at least, so that a short vector takes few blocks
  (void)scratch;
  int64_t wanted = 1 + a->count / NUMBERS_IN_A_SHARE;
  int blocks = wanted < DC_DOT_SHARES ? (int)wanted : DC_DOT_SHARES;
  if (!CUDA(a->passes->dot((dc_device_dot){x, weights, y, a->count, a->shares}, blocks, a->stream)))
    return false;
  if (!CUDA(cudaMemcpyAsync(a->host_shares, a->shares, (size_t)blocks * sizeof(double),
                            cudaMemcpyDeviceToHost, a->stream)))
    return false;
  if (!CUDA(cudaStreamSynchronize(a->stream))) return false;
  *dot = 0;
  for (int k = 0; k < blocks; k++)
    *dot += a->host_shares[k];
  return true;
}

static bool norm(const dc_algebra *a, const void *x, double *result, dc_error *error) {
  if (!weighted_dot(a, x, NULL, x, NULL, result, error)) return false;
  *result = sqrt(*result);
  return true;
}

static bool combine(const dc_algebra *a, const double c[3], void *x, const void *y, const void *z,
                    dc_error *error) {
  dc_device_combination sum = {x, y, z, a->count, {c[0], c[1], c[2]}};
  return CUDA(a->passes->combine(sum, a->stream));
}

const dc_algebra_type *dc_choose_algebra(void) {
  static const dc_algebra_type own = {
      .norm = norm, .weighted_dot = weighted_dot, .combine = combine};
#ifdef DC_WITH_CUBLAS
  if (!dc_test_switch(DC_TEST_NO_CUBLAS, 0) && dc_cublas()) return dc_cublas();
#endif
  return &own;
}

// Finds a usable GPU, or says why there is none.
#include "gpu.h"

#include <string.h>

bool dc_cuda_succeeded(cudaError_t status, const char *call, dc_error *error) {
  return status == cudaSuccess || dc_fail(error, "CUDA failed in %.*s: %s", (int)strcspn(call, "("),
                                          call, cudaGetErrorString(status));
}

static bool count_devices(int *count, dc_error *error) {
  int driver = 0;
  if (!CUDA(cudaDriverGetVersion(&driver))) return false;
  if (driver == 0) return dc_fail(error, "no NVIDIA driver was found, so there is no GPU to use");
  cudaError_t status = cudaGetDeviceCount(count);
  if (status == cudaErrorInsufficientDriver)
    return dc_fail(error,
                   "the NVIDIA driver supports CUDA %d.%d, and this build needs %d: update the "
                   "driver, or build with an older toolkit",
                   driver / 1000, driver % 1000 / 10, CUDART_VERSION / 1000);
  if (status == cudaErrorNoDevice || (status == cudaSuccess && *count == 0))
    return dc_fail(error,
                   "the NVIDIA driver sees no GPU: check nvidia-smi and CUDA_VISIBLE_DEVICES");
  return dc_cuda_succeeded(status, "cudaGetDeviceCount", error);
}

bool dc_gpu_check(int *device, dc_error *error) {
  enum { TURING = 75 };
  int count = 0, major = 0, minor = 0;
  if (!count_devices(&count, error)) return false;
  if (*device >= count)
    return dc_fail(error, "there is no device %d: this machine's GPUs are 0 to %d", *device,
                   count - 1);
  if (*device < 0) *device = (-1 - *device) % count;
  if (!CUDA(cudaDeviceGetAttribute(&major, cudaDevAttrComputeCapabilityMajor, *device)) ||
      !CUDA(cudaDeviceGetAttribute(&minor, cudaDevAttrComputeCapabilityMinor, *device)))
    return false;
  if (10 * major + minor < TURING)
    return dc_fail(error,
                   "GPU %d has the compute capability %d.%d, and 7.5 (Turing) or later is needed",
                   *device, major, minor);
  return dc_blas_load(error);
}

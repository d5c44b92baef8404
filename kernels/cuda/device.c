#include "device.h"

#include "kernels.h"

#include <math.h>
#include <string.h>

// Memory is kept back for graphs, and for the general kernel's stack.
#define RESERVE 64e6

bool dc_cuda_succeeded(cudaError_t status, const char *call, dc_error *error) {
  return status == cudaSuccess || dc_fail(error, "CUDA failed in %.*s: %s", (int)strcspn(call, "("),
                                          call, cudaGetErrorString(status));
}

static bool read_driver(int *version, dc_error *error) {
  if (!CUDA(cudaDriverGetVersion(version))) return false;
  return *version || dc_fail(error, "no NVIDIA driver was found, so there is no GPU to use");
}

bool dc_gpu_find_driver(dc_error *error) {
  int version = 0;
  return read_driver(&version, error);
}

static bool count_devices(int *count, dc_error *error) {
  int driver = 0;
  if (!read_driver(&driver, error)) return false;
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

static bool refuse_busy(int device, const char *sign, dc_error *error) {
  return dc_fail(error,
                 "GPU %d is held by another process (%s): see nvidia-smi, and wait or choose "
                 "another with --device",
                 device, sign);
}

// The first call makes the device's context, and the last loads a kernel.
static bool try_device(int device, int major, int minor, dc_error *error) {
  size_t free_bytes = 0, total = 0;
  int integrated = 0;
  cudaError_t status = cudaSetDevice(device);
  if (status == cudaErrorDevicesUnavailable || status == cudaErrorMemoryAllocation)
    return refuse_busy(device, cudaGetErrorString(status), error);
  if (!dc_cuda_succeeded(status, "cudaSetDevice", error) ||
      !CUDA(cudaMemGetInfo(&free_bytes, &total)) ||
      !CUDA(cudaDeviceGetAttribute(&integrated, cudaDevAttrIntegrated, device)))
    return false;
  if (!integrated && (double)free_bytes < 4 * RESERVE && free_bytes < total / 10)
    return refuse_busy(device, "its memory is nearly all taken", error);
  status = dc_cuda_kernels_for(0, false, DC_DOUBLE, false).passes->probe();
  if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction ||
      status == cudaErrorUnsupportedPtxVersion || status == cudaErrorJitCompilerNotFound)
    return dc_fail(error,
                   "this build has no code for GPU %d, whose compute capability is %d.%d: build "
                   "with -DCMAKE_CUDA_ARCHITECTURES=%d%d",
                   device, major, minor, major, minor);
  return dc_cuda_succeeded(status, "loading the kernels", error);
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
  return try_device(*device, major, minor, error);
}

// The bounds of docs/gpu.md. Every card with slow FP64 does two such operations in a cycle of a
// multiprocessor. Single precision is bound by the bandwidth, and moves half the bytes.
double dc_gpu_single_gain(int device, int degree) {
  enum { RATIO, MULTIPROCESSORS, KHZ, MEMORY_KHZ, BUS_BITS, COUNT };
  static const enum cudaDeviceAttr names[COUNT] = {
      cudaDevAttrSingleToDoublePrecisionPerfRatio, cudaDevAttrMultiProcessorCount,
      cudaDevAttrClockRate, cudaDevAttrMemoryClockRate, cudaDevAttrGlobalMemoryBusWidth};
  int values[COUNT] = {0};
  for (int k = 0; k < COUNT; k++)
    if (cudaDeviceGetAttribute(&values[k], names[k], device) != cudaSuccess || values[k] <= 0)
      return 0;
  if (values[RATIO] < 16) return 0;
  double operations = 3.0 * degree + 7, bytes = 16 + 25 / fmax(degree, 0.5); // for a DoF
  double arithmetic = operations / (2.0 * values[MULTIPROCESSORS] * values[KHZ]),
         traffic = bytes / (2.0 * values[MEMORY_KHZ] * values[BUS_BITS] / 8);
  return fmax(arithmetic, traffic) / (traffic / 2);
}

bool dc_gpu_room(int device, double host_bytes, double *room, dc_error *error) {
  size_t free_bytes = 0, total = 0;
  int integrated = 0;
  if (!CUDA(cudaMemGetInfo(&free_bytes, &total)) ||
      !CUDA(cudaDeviceGetAttribute(&integrated, cudaDevAttrIntegrated, device)))
    return false;
  *room = fmax(0, fmax((double)free_bytes, integrated ? host_bytes : 0) - RESERVE);
  return true;
}

bool dc_gpu_cooperating(int device, int *multiprocessors, dc_error *error) {
  int supported = 0;
  *multiprocessors = 0;
  return CUDA(cudaDeviceGetAttribute(&supported, cudaDevAttrCooperativeLaunch, device)) &&
         (!supported ||
          CUDA(cudaDeviceGetAttribute(multiprocessors, cudaDevAttrMultiProcessorCount, device)));
}

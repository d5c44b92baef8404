// The stand-in's side of the language: qualifiers, thread indices, barriers and launches.
#ifndef STAND_IN_CUDA_RUNTIME_H
#define STAND_IN_CUDA_RUNTIME_H

#include "cuda_runtime_api.h"

#include <cstring>
#include <functional>

// NOLINTBEGIN(bugprone-reserved-identifier): these are CUDA's names
#define __global__
#define __device__
#define __constant__
#define __shared__
#define __grid_constant__
#define __forceinline__ inline
#define __launch_bounds__(...)
#define __syncthreads() stand_in_barrier(__FILE__, __LINE__)
#define __syncwarp() ((void)0) // the kernels use it only to keep the order of their loads
#define __ffs __builtin_ffs
#define __popc __builtin_popcount
// NOLINTEND(bugprone-reserved-identifier)

struct dim3 {
  unsigned x, y, z;
  explicit dim3(unsigned x_ = 1, unsigned y_ = 1, unsigned z_ = 1) noexcept : x(x_), y(y_), z(z_) {}
};

extern dim3 threadIdx, blockIdx, blockDim, gridDim;

typedef std::function<void()> stand_in_work;
typedef void (*stand_in_kernel)();

void stand_in_barrier(const char *file, int line);
cudaError_t stand_in_allow_shared(stand_in_kernel kernel, int bytes);
void stand_in_grid_barrier(const char *file, int line);
cudaError_t stand_in_occupancy(int *blocks, int threads, size_t shared_bytes);
cudaError_t stand_in_probe();
cudaError_t stand_in_launch(stand_in_kernel kernel, dim3 grid, dim3 block, size_t shared_bytes,
                            bool cooperative, cudaStream_t stream, const stand_in_work &thread);
cudaError_t stand_in_queue(cudaStream_t stream, const stand_in_work &work);

template <typename Arguments>
cudaError_t cudaFuncSetAttribute(void (*kernel)(Arguments), cudaFuncAttribute, int bytes) {
  return stand_in_allow_shared((stand_in_kernel)kernel, bytes);
}

struct cudaFuncAttributes {};

template <typename Arguments>
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *, void (*)(Arguments)) {
  return stand_in_probe();
}

template <typename Arguments>
cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int *blocks, void (*)(Arguments),
                                                          int threads, size_t shared_bytes) {
  return stand_in_occupancy(blocks, threads, shared_bytes);
}

template <typename Arguments>
cudaError_t cudaLaunchKernel(void (*kernel)(Arguments), dim3 grid, dim3 block, void **list,
                             size_t shared_bytes, cudaStream_t stream, bool cooperative = false) {
  static_assert(sizeof(Arguments) <= 4096, "a kernel's arguments must fit in 4 KiB");
  Arguments arguments = *(Arguments *)list[0];
  return stand_in_launch((stand_in_kernel)kernel, grid, block, shared_bytes, cooperative, stream,
                         [=] { kernel(arguments); });
}

template <typename Arguments>
cudaError_t cudaLaunchCooperativeKernel(void (*kernel)(Arguments), dim3 grid, dim3 block,
                                        void **list, size_t shared_bytes, cudaStream_t stream) {
  return cudaLaunchKernel(kernel, grid, block, list, shared_bytes, stream, true);
}

template <typename Symbol>
cudaError_t cudaMemcpyToSymbolAsync(Symbol &symbol, const void *from, size_t bytes, size_t offset,
                                    cudaMemcpyKind, cudaStream_t stream) {
  static_assert(sizeof(Symbol) <= 65536, "constant memory has 64 KiB");
  char *to = (char *)&symbol + offset;
  return offset + bytes > sizeof symbol ? cudaErrorInvalidValue
                                        : stand_in_queue(stream, [=] { memcpy(to, from, bytes); });
}

#endif

// How a kernel is launched.
#ifndef DC_CUDA_LAUNCH_H
#define DC_CUDA_LAUNCH_H

#include <cuda_runtime.h>
#include <stdint.h>

template <typename Arguments>
static cudaError_t launch(void (*kernel)(Arguments), Arguments arguments, int64_t blocks,
                          dim3 threads, int bytes, cudaStream_t stream) {
  void *list[] = {&arguments};
  return blocks ? cudaLaunchKernel(kernel, dim3((unsigned)blocks), threads, list, (size_t)bytes,
                                   stream)
                : cudaSuccess;
}

#endif

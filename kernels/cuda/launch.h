// How a kernel is launched, and how a block finds its batch.
#ifndef DC_CUDA_LAUNCH_H
#define DC_CUDA_LAUNCH_H

#include "arguments.h"
#include "thread.h"

#include <cuda_runtime.h>

STEP int32_t own_batch(const dc_batch_runs *runs) {
  int32_t block = (int32_t)blockIdx.x, skipped = runs->skipped[0];
  ROLLED
  for (int run = 0; block >= runs->end[run]; run++)
    skipped = runs->skipped[run + 1];
  return block + skipped;
}

template <typename Arguments>
static cudaError_t launch(void (*kernel)(Arguments), Arguments arguments, int64_t blocks,
                          dim3 threads, int bytes, cudaStream_t stream) {
  void *list[] = {&arguments};
  return blocks ? cudaLaunchKernel(kernel, dim3((unsigned)blocks), threads, list, (size_t)bytes,
                                   stream)
                : cudaSuccess;
}

#endif

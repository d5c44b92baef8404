// The CUDA kernels of one precision and scheme, behind functions that launch them.
#ifndef DC_CUDA_KERNELS_H
#define DC_CUDA_KERNELS_H

#include "shape.h"

#include <cuda_runtime_api.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  dc_sweep sweep;
  const int32_t
      *clock; // added to the sweep's step, so that one graph serves every part of a launch
  const int32_t *batches; // the batch of each block, or null for all in order
} dc_device_sweep;

// Between the traces and a message.
typedef struct {
  void *traces, *message;
  const uint32_t *places;
  int32_t count;
  bool inwards;
} dc_device_move;

typedef struct {
  int32_t *clock, steps;
} dc_device_tick;

// A launch of no blocks does nothing.
typedef struct {
  cudaError_t (*prepare)(const dc_operator *op, cudaStream_t stream);
  cudaError_t (*sweep)(dc_device_sweep arguments, int32_t batch_count, cudaStream_t stream);
  cudaError_t (*fans)(dc_sweep arguments, int32_t batch_count, cudaStream_t stream);
  cudaError_t (*move)(dc_device_move arguments, cudaStream_t stream);
  cudaError_t (*tick)(dc_device_tick arguments, cudaStream_t stream);
} dc_cuda_kernels;

// By precision, and by whether they are for levelled steps.
const dc_cuda_kernels *dc_cuda_double_0(void);
const dc_cuda_kernels *dc_cuda_double_1(void);
const dc_cuda_kernels *dc_cuda_single_0(void);
const dc_cuda_kernels *dc_cuda_single_1(void);

#ifdef __cplusplus
}
#endif
#endif

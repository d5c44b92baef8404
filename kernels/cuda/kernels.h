// The CUDA kernels of one precision, behind functions that launch them.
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
  const dc_transform *transforms;
  const double *samples, *phases;
  double *spectra;
  int32_t count, steps, tap_count, phase_count;
} dc_device_transforms;

// A launch of no blocks does nothing.
typedef struct {
  cudaError_t (*prepare)(int n, const void *tables, cudaStream_t stream);
  cudaError_t (*sweep)(dc_device_sweep arguments, int32_t batch_count, cudaStream_t stream);
  cudaError_t (*fans)(dc_sweep arguments, cudaStream_t stream);
  cudaError_t (*move)(dc_device_move arguments, cudaStream_t stream);
  cudaError_t (*transform)(dc_device_transforms arguments, cudaStream_t stream);
  cudaError_t (*tick)(int32_t *clock, cudaStream_t stream); // by DC_GRAPH_STEPS
} dc_cuda_kernels;

enum { DC_GRAPH_STEPS = 16 }; // even, so a graph ends on the buffer of traces that it began on

const dc_cuda_kernels *dc_cuda_double(void);
const dc_cuda_kernels *dc_cuda_single(void);

#ifdef __cplusplus
}
#endif
#endif

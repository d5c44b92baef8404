// The CUDA kernels of one precision and scheme, behind functions that launch them.
#ifndef DC_CUDA_KERNELS_H
#define DC_CUDA_KERNELS_H

#include "arguments.h"
#include "shape.h"

#include <cuda_runtime_api.h>

#ifdef __cplusplus
extern "C" {
#endif

// Those of one degree, or the general ones. A launch of no blocks does nothing.
typedef struct {
  // Also gives how many blocks of `deep` a multiprocessor holds.
  cudaError_t (*prepare)(const dc_operator *op, cudaStream_t stream, int *deep_blocks);
  cudaError_t (*sweep)(dc_device_sweep arguments, int32_t batch_count, cudaStream_t stream);
  cudaError_t (*deep)(dc_device_deep arguments, int32_t batch_count, cudaStream_t stream);
} dc_cuda_sweeps;

// Those that serve every degree.
typedef struct {
  cudaError_t (*probe)(void); // fails if the build has no code for the device
  cudaError_t (*fans)(dc_device_fans arguments, cudaStream_t stream);
  cudaError_t (*move)(dc_device_move arguments, cudaStream_t stream);
  cudaError_t (*tick)(dc_device_tick arguments, cudaStream_t stream);
  cudaError_t (*dot)(dc_device_dot arguments, int blocks, cudaStream_t stream);
  cudaError_t (*combine)(dc_device_combination arguments, cudaStream_t stream);
} dc_cuda_passes;

// Those for prisms, of one degree or the general ones. They take both schemes.
typedef struct {
  cudaError_t (*prepare)(const dc_operator *op, int shared_limit);
  cudaError_t (*sweep)(dc_device_sweep arguments, int32_t batch_count, cudaStream_t stream);
  cudaError_t (*fans)(dc_device_fans arguments, cudaStream_t stream);
} dc_cuda_columns;

typedef struct {
  const dc_cuda_columns *columns; // null in the plane, and `sweeps` is null on prisms
  const dc_cuda_sweeps *sweeps;
  const dc_cuda_passes *passes;
  bool general;
} dc_cuda_kernels;

// The tuned ones, if the build has them.
dc_cuda_kernels dc_cuda_kernels_for(int degree, bool columns, dc_precision precision,
                                    bool levelled);

#ifdef __cplusplus
}
#endif
#endif

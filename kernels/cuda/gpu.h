// The CUDA back end's own state.
#ifndef DC_CUDA_GPU_H
#define DC_CUDA_GPU_H

#include "backend.h"
#include "blas.h"
#include "kernels.h"

typedef struct {
  dc_backend base; // its state is in `pinned`
  const dc_cuda_kernels *kernels;
  dc_backend_options options;
  cudaStream_t stream, copy_stream;
  cudaEvent_t event;
  cudaGraphExec_t graphs[2]; // of a few whole steps, by the newest buffer of traces
  dc_blas blas;

  char *memory, *pinned; // one allocation each; all that follows points into them
  size_t state_bytes;    // the state stands first in both
  dc_state state;
  char *spare; // a copy of the state on its way to the host, or Lanczos' vectors
  void *krylov[4];
  dc_operator op;
  dc_reach reach[DC_MAX_LEVEL + 1];
  dc_traces traces;
  void *saved, *drive, *fan_values, *fan_scratch, *host_fan_values;
  int32_t *clock;
  double *signals, *samples, *host_signals, *host_samples;
  double *delivery; // where `wait` puts the samples of the last launch
  size_t delivery_bytes;

  int32_t *order, *host_order;            // the batches, with those that other ranks wait for first
  int32_t halo_batches[DC_MAX_LEVEL + 1]; // of those, how many a sweep of each level reaches
  void *send, *receive, *host_send, *host_receive;
} dc_gpu;

bool dc_cuda_succeeded(cudaError_t status, const char *call, dc_error *error);
#define CUDA(call) dc_cuda_succeeded(call, #call, error)

bool dc_gpu_check(int *device, dc_error *error);

// Checks that there is room, allocates, and copies the plan.
bool dc_gpu_allocate(dc_gpu *gpu, dc_error *error);

#endif

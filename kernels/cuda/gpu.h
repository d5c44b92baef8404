// The CUDA back end's own state.
#ifndef DC_CUDA_GPU_H
#define DC_CUDA_GPU_H

#include "algebra.h"
#include "device.h"
#include "in_memory.h"
#include "kernels.h"
#include "workspace.h"

// Some of the batches, and how many of them a sweep of each level reaches.
typedef struct {
  dc_batch_runs runs;
  int32_t counts[DC_MAX_LEVEL + 1];
} dc_batch_list;

typedef struct {
  dc_in_memory host; // the copy of the state, in ordinary memory
  dc_cuda_kernels kernels;
  dc_backend_options options;
  cudaStream_t stream;
  cudaEvent_t event;
  cudaGraphExec_t graphs[2]; // of a few whole steps, by the newest buffer of traces
  dc_algebra algebra;
  int shared_bytes;                     // as in dc_device_sweep
  int first_deep;                       // the sweeps of this level and deeper ones share launches
  void *v, *u, *mass;                   // Lanczos' vectors, or null if they are on the host
  void *kept[DC_MOST_ARRAYS], *sums[2]; // of a look ahead, from the first one on

  void **allocations; // on the device
  size_t allocation_count;
  char *pinned; // all that follows points into this or those
  dc_workspace space;
  dc_device_level levels[DC_MAX_LEVEL + 1];
  int32_t *clock;
  double *signals, *samples, *host_signals, *host_samples;
  double *delivery; // where `wait` puts the samples of the last launch
  size_t delivery_bytes;
  char *pieces[2]; // through which the state crosses the bus
  size_t piece_bytes;

  dc_batch_list lists[2][2]; // by whether other ranks wait for them, and by whether they respond
  void *host_send, *host_receive;
} dc_gpu;

extern const dc_backend_type dc_cuda_backend;

// The parts of it that are in look_ahead.c and krylov.c.
extern const dc_look_ahead dc_gpu_look_ahead;
bool dc_gpu_krylov_start(dc_backend *backend, const void *mass, dc_error *error);
bool dc_gpu_krylov_dot(dc_backend *backend, double *dot, dc_error *error);
bool dc_gpu_krylov_next(dc_backend *backend, const double c[3], double *square, dc_error *error);

static inline const dc_plan *dc_gpu_plan(const dc_gpu *gpu) {
  return gpu->host.base.plan;
}

static inline bool dc_gpu_select(const dc_gpu *gpu, dc_error *error) {
  return CUDA(cudaSetDevice(gpu->options.device));
}

#endif

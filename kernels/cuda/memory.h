// The back end's memory on the device, and the way across the bus.
#ifndef DC_CUDA_MEMORY_H
#define DC_CUDA_MEMORY_H

#include "gpu.h"

// An allocation on the device, which lasts until the back end is destroyed.
cudaError_t dc_gpu_malloc(dc_gpu *gpu, void **array, size_t bytes);

// Checks that there is room, allocates, and copies the plan. The state starts as zeros.
bool dc_gpu_allocate(dc_gpu *gpu, dc_error *error);

// Queues a copy, which may be of no bytes.
bool dc_gpu_copy(const dc_gpu *gpu, void *to, const void *from, size_t bytes,
                 enum cudaMemcpyKind kind, dc_error *error);

// Between the device and ordinary memory, in pieces that are pinned. Both are done when they
// return.
bool dc_gpu_send(const dc_gpu *gpu, void *device, const void *host, size_t bytes, dc_error *error);
bool dc_gpu_fetch(const dc_gpu *gpu, void *host, const void *device, size_t bytes, dc_error *error);

#endif

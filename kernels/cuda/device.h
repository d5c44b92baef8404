// The device as a whole: whether it can be used, and what it has.
#ifndef DC_CUDA_DEVICE_H
#define DC_CUDA_DEVICE_H

#include "error.h"

#include <cuda_runtime_api.h>

bool dc_cuda_succeeded(cudaError_t status, const char *call, dc_error *error);
#define CUDA(call) dc_cuda_succeeded(call, #call, error)

// As those of dc_backend_type.
bool dc_gpu_find_driver(dc_error *error);
bool dc_gpu_check(int *device, dc_error *error);
double dc_gpu_single_gain(int device, int degree);

// The bytes that can be allocated on the current device. A device that shares the host's memory can
// have `host_bytes`, which includes the page cache.
bool dc_gpu_room(int device, double host_bytes, double *room, dc_error *error);

// The multiprocessors that a launch can hold at once, or 0 if blocks cannot wait for each other.
bool dc_gpu_cooperating(int device, int *multiprocessors, dc_error *error);

#endif

// How a batch maps onto a thread block: lanes along x, a micro-cell's lines along y, and the three
// micro-cells along z.
#ifndef DC_CUDA_SHAPE_H
#define DC_CUDA_SHAPE_H

#include "step/sweep_arguments.h"

#ifdef __CUDACC__
#define DC_CONSTANT static __host__ __device__ constexpr
#elif defined(__cplusplus)
#define DC_CONSTANT static constexpr
#else
#define DC_CONSTANT static inline
#endif

// Odd, so that threads on neighbouring lines use different banks, along rows as along columns.
DC_CONSTANT int dc_cuda_pitch(int length) {
  return length ? length | 1 : 0;
}

// Numbers of one lane in shared memory: the work array, and in a specialised kernel both fields.
DC_CONSTANT int dc_cuda_shared_rows(int n) {
  return n <= DC_SPECIALISED_LINE ? 12 * n * dc_cuda_pitch(n) + 3 * n * dc_cuda_pitch(n - 1) + 1
                                  : 6 * n * dc_cuda_pitch(n);
}

// As many as leave room for three blocks on an A100's multiprocessor; the general kernel may take
// all of a Turing's 64 KiB.
DC_CONSTANT int dc_cuda_lanes(int n, int size) {
  int lanes = 32;
  while (lanes * size * dc_cuda_shared_rows(n) > (n <= DC_SPECIALISED_LINE ? 54 : 64) * 1024)
    lanes /= 2;
  return lanes;
}

DC_CONSTANT int dc_cuda_threads(int n, int size) {
  return 3 * n * dc_cuda_lanes(n, size);
}

enum { DC_CUDA_GENERAL_THREADS = 640 }; // the most, over its degrees

#endif

// How a batch maps onto a thread block: lanes along x, a micro-cell's lines along y, and the three
// micro-cells along z.
#ifndef DC_CUDA_SHAPE_H
#define DC_CUDA_SHAPE_H

#include "step/sweep_arguments.h"

// Odd, so that threads on neighbouring lines use different banks, along rows as along columns.
DC_INLINE int dc_cuda_pitch(int length) {
  return length ? length | 1 : 0;
}

// Numbers of one lane in the work array, which is all that the general kernel has in shared memory.
DC_INLINE int dc_cuda_work_rows(int n) {
  return 6 * n * dc_cuda_pitch(n);
}

// The most that a kernel of this degree has there. A tuned one adds the vector, the operand and
// some of an absorber.
DC_INLINE int dc_cuda_shared_rows(int n) {
  return n <= DC_SPECIALISED_LINE ? 2 * dc_cuda_work_rows(n) + 3 * n * dc_cuda_pitch(n - 1) + 1 +
                                        DC_HALF_EDGES + DC_CORNER_SIZE
                                  : dc_cuda_work_rows(n);
}

// As many as leave room for three blocks on an A100's multiprocessor; the general kernel may take
// all of a Turing's 64 KiB.
DC_INLINE int dc_cuda_lanes(int n, int size) {
  int lanes = 32;
  while (lanes * size * dc_cuda_shared_rows(n) > (n <= DC_SPECIALISED_LINE ? 54 : 64) * 1024)
    lanes /= 2;
  return lanes;
}

DC_INLINE int dc_cuda_threads(int n, int size) {
  return 3 * n * dc_cuda_lanes(n, size);
}

// The blocks that an A100's multiprocessor must have registers for: as many as fit its 164 KiB, up
// to so many warps.
DC_INLINE int dc_cuda_blocks(int n, int size, int warps) {
  int by_memory = 164 * 1024 / (dc_cuda_lanes(n, size) * size * dc_cuda_shared_rows(n) + 1024),
      by_warps = warps / ((dc_cuda_threads(n, size) + 31) / 32);
  return by_memory < by_warps ? by_memory : by_warps;
}

// A batch of columns is narrow, as a device has only thousands of them. Its rows are two sectors.
enum { DC_CUDA_COLUMN_BYTES = 64 };

enum { DC_CUDA_GENERAL_THREADS = 640 }; // the most, over its degrees

#endif

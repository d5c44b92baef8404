// The step of kernels/prisms/ on a GPU, for lines of n nodes or with 0 for any. A block takes a
// batch of columns, and a thread one micro-cell of one plane in one lane. The layer's slots are in
// shared memory if they fit.
#ifndef DC_CUDA_COLUMNS_H
#define DC_CUDA_COLUMNS_H

#define LEVELLED (w->sweep->op.deepest > 0)

#include "kernels.h"

#include "launch.h"
#include "vertices.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare
#define FOR_CELLS(cell) for (int cell = (int)threadIdx.y, once = 1; once; once = 0)
#define FOR_PLANES(k, count) for (int k = (int)threadIdx.z, again = k < (count); again; again = 0)
#define FOR_TAPS(row, first, end)                                                                  \
  ROLLED                                                                                           \
  for (int64_t row = (first) + threadIdx.x + blockDim.x * (threadIdx.y + 3 * threadIdx.z);         \
       row < (end); row += 3 * blockDim.x * blockDim.z)
// NOLINTEND(bugprone-macro-parentheses)

#ifndef DC_DEGREE
#undef UNROLL_LINE
#define UNROLL_LINE ROLLED
#endif

// Other warps hide a load's delay.
STEP void fetch_rows(const vec *, int) {}
STEP void fetch_scattered(scattered, int64_t) {}

#include "prisms/column.h"
#include "prisms/fans.h"

// A block of more threads than this has fewer registers for each. Unless it is told that one block
// is enough, ptxas spills to make room for two.
enum { ROOMY_THREADS = 256, MOST_THREADS = 3 * DC_MAX_PRISM_DEGREE * DC_CUDA_COLUMN_BYTES / 4 };

template <int n, bool acoustic>
static __global__ void __launch_bounds__(n ? ROOMY_THREADS : MOST_THREADS, 1)
    column_kernel(const __grid_constant__ dc_device_sweep arguments) {
  const dc_sweep *sweep = &arguments.sweep;
  int32_t batch = own_batch(&arguments.runs);
  column_work work = {}, *w = &work;
  w->shape.n = n ? n : sweep->op.n;
  w->shape.acoustic = acoustic;
  w->lanes = DC_CUDA_COLUMN_BYTES / (int)sizeof(real);
  w->lane = (int)threadIdx.x;
  begin_columns(w, sweep, batch);
  w->step += *arguments.clock;
  w->spare = lanes_of(w, sweep->operand, (int64_t)batch * dc_column_room_rows(w->shape));
  w->work = arguments.shared_bytes ? lanes_of(w, shared_memory, 0)
                                   : &ROW(w->spare, dc_force_rows(w->shape));
  sweep_columns(w);
}

enum { FAN_THREADS = 128 };

DC_INLINE int fan_blocks(const dc_device_fans *fans) {
  return (vertex_items(&fans->sweep.op, &fans->level) + FAN_THREADS - 1) / FAN_THREADS;
}

static __global__ void __launch_bounds__(FAN_THREADS, 1)
    column_fan_kernel(const __grid_constant__ dc_device_fans arguments) {
  int blocks = fan_blocks(&arguments);
  dc_sweep sweep = arguments.sweep;
  aim_at_plane(&sweep, &arguments.sweep, (int)blockIdx.x / blocks);
  update_vertex_item(&sweep, &arguments.level,
                     (int)blockIdx.x % blocks * FAN_THREADS + (int)threadIdx.x);
}

template <int n> static void (*kernel_for(const dc_operator *op))(dc_device_sweep) {
  return op->columns.shape.acoustic ? column_kernel<n, true> : column_kernel<n, false>;
}

template <int n> static cudaError_t prepare_columns(const dc_operator *op, int shared_limit) {
  return cudaFuncSetAttribute(kernel_for<n>(op), cudaFuncAttributeMaxDynamicSharedMemorySize,
                              shared_limit);
}

template <int n>
static cudaError_t launch_columns(dc_device_sweep arguments, int32_t batch_count,
                                  cudaStream_t stream) {
  const dc_operator *op = &arguments.sweep.op;
  return launch(kernel_for<n>(op), arguments, batch_count,
                dim3((unsigned)op->lanes, 3, (unsigned)op->columns.shape.degree),
                arguments.shared_bytes, stream);
}

static cudaError_t launch_column_fans(dc_device_fans arguments, cudaStream_t stream) {
  return launch(column_fan_kernel, arguments,
                (int64_t)fan_blocks(&arguments) * arguments.sweep.op.trace_planes,
                dim3(FAN_THREADS), 0, stream);
}

#define DEFINE_COLUMNS(name, n)                                                                    \
  extern "C" const dc_cuda_columns *name(void) {                                                   \
    static const dc_cuda_columns columns = {prepare_columns<(n)>, launch_columns<(n)>,             \
                                            launch_column_fans};                                   \
    return &columns;                                                                               \
  }

#endif

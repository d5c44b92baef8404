// The step of kernels/step/ on a GPU: the kernels for lines of n nodes, or with GENERAL for any.
#ifndef DC_CUDA_SWEEPS_H
#define DC_CUDA_SWEEPS_H

#include "kernels.h"

#include "block.h"
#include "launch.h"
#include "vertices.h"

#include <cooperative_groups.h>

template <int n, bool extra>
static __global__ void __launch_bounds__(threads_of(n), blocks_of(n, extra))
    sweep_kernel(const __grid_constant__ dc_device_sweep arguments) {
  sweep_block<n, extra ? EXTRA_SWEEP : FIRST_SWEEP>(&arguments.sweep, own_batch(&arguments.runs),
                                                    arguments.clock);
}

template <int n>
static __global__ void __launch_bounds__(threads_of(n), roomy_blocks_of(n))
    response_kernel(const __grid_constant__ dc_device_sweep arguments) {
  sweep_responding<n>(&arguments.sweep, own_batch(&arguments.runs), arguments.clock);
}

// All blocks are on the device at once, and wait for each other after each sweep and each pass.
template <int n>
static __global__ void __launch_bounds__(threads_of(n), roomy_blocks_of(n))
    deep_kernel(const __grid_constant__ dc_device_deep arguments) {
  dc_sweep sweep = arguments.sweep;
  sweep.stages = DC_EXTRA_SWEEP;
  int threads = (int)(blockDim.x * blockDim.y * blockDim.z),
      thread = (int)(threadIdx.x + blockDim.x * (threadIdx.y + blockDim.y * threadIdx.z));
  for (int j = arguments.first; j < arguments.end; j++) {
    if (j > arguments.first) cooperative_groups::this_grid().sync();
    sweep.level = sweep.op.deepest + 1 - __ffs(j); // as in dc_aim_sweep
    sweep.slot = __popc((unsigned)j);
    const dc_device_level *level = &arguments.levels[sweep.level];
    sweep.fan_terms = level->fan_terms;
    if ((int)blockIdx.x < level->batch_count)
      sweep_block<n, DEEP_SWEEP>(&sweep, (int32_t)blockIdx.x, NULL);
    cooperative_groups::this_grid().sync();
    for (int item = (int)blockIdx.x * threads + thread; item < vertex_items(&sweep.op, level);
         item += (int)gridDim.x * threads)
      update_vertex_item(&sweep, level, item);
  }
}

typedef struct {
  void (*sweep)(dc_device_sweep);
  void (*responding)(dc_device_sweep); // null if the others take such batches too
  void (*extra)(dc_device_sweep);      // null without levels, like the next
  void (*deep)(dc_device_deep);
} kernel_set;

template <int n> static kernel_set set_of(void) {
  kernel_set set = {sweep_kernel<n, false>, NULL, NULL, NULL};
  if constexpr (n != GENERAL) set.responding = response_kernel<n>;
  if constexpr (LEVELLED) {
    set.extra = sweep_kernel<n, true>;
    set.deep = deep_kernel<n>;
  }
  return set;
}

static dim3 block_of(const dc_operator *op) {
  return dim3((unsigned)op->lanes, (unsigned)op->n, 3);
}

// The kernel for responses also has a spare scalar.
template <int n> static int shared_bytes(const dc_operator *op, bool spare = false) {
  int rows = n == GENERAL ? dc_cuda_work_rows(op->n)
                          : dc_cuda_shared_rows(n) + (spare ? dc_scalar_size(n) : 0);
  return rows * op->lanes * (int)sizeof(real);
}

template <int n>
static cudaError_t prepare(const dc_operator *op, cudaStream_t stream, int *deep_blocks) {
  kernel_set kernels = set_of<n>();
  // The general kernel's allowance is shared by its degrees, so it must not shrink.
  int allowance = n == GENERAL ? 64 * 1024 : shared_bytes<n>(op);
  cudaFuncAttribute most = cudaFuncAttributeMaxDynamicSharedMemorySize;
  cudaError_t status = cudaFuncSetAttribute(kernels.sweep, most, allowance);
  *deep_blocks = 0;
  if (kernels.responding && status == cudaSuccess)
    status = cudaFuncSetAttribute(kernels.responding, most, shared_bytes<n>(op, true));
  if (LEVELLED && status == cudaSuccess)
    status = cudaFuncSetAttribute(kernels.extra, most, allowance);
  if (LEVELLED && status == cudaSuccess)
    status = cudaFuncSetAttribute(kernels.deep, most, allowance);
  if (LEVELLED && status == cudaSuccess)
    status = cudaOccupancyMaxActiveBlocksPerMultiprocessor(
        deep_blocks, kernels.deep, 3 * op->n * op->lanes, (size_t)shared_bytes<n>(op));
  if (status != cudaSuccess) return status;
  int first = n == GENERAL ? passes_before(op->n) : 0,
      count = n == GENERAL ? dc_table_matrix(op->n, DC_MATRICES) : constants_of(n);
  return cudaMemcpyToSymbolAsync(constants<n>, op->tables, (size_t)count * sizeof(real),
                                 (size_t)first * sizeof(real), cudaMemcpyHostToDevice, stream);
}

template <int n>
static cudaError_t launch_sweep(dc_device_sweep arguments, int32_t batch_count,
                                cudaStream_t stream) {
  const dc_operator *op = &arguments.sweep.op;
  kernel_set kernels = set_of<n>();
  bool responds = arguments.responds && kernels.responding;
  return launch(responds                ? kernels.responding
                : arguments.sweep.level ? kernels.extra
                                        : kernels.sweep,
                arguments, batch_count, block_of(op), shared_bytes<n>(op, responds), stream);
}

template <int n>
static cudaError_t launch_deep(dc_device_deep arguments, int32_t batch_count, cudaStream_t stream) {
  const dc_operator *op = &arguments.sweep.op;
  void *list[] = {&arguments};
  return batch_count
             ? cudaLaunchCooperativeKernel(set_of<n>().deep, dim3((unsigned)batch_count),
                                           block_of(op), list, (size_t)shared_bytes<n>(op), stream)
             : cudaSuccess;
}

#define DEFINE_SWEEPS(name, n)                                                                     \
  extern "C" const dc_cuda_sweeps *name(void) {                                                    \
    static const dc_cuda_sweeps sweeps = {prepare<(n)>, launch_sweep<(n)>, launch_deep<(n)>};      \
    return &sweeps;                                                                                \
  }

#endif

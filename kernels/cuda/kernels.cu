// The step of kernels/step/ on a GPU. The build compiles this file once for each precision and
// scheme. It sets LEVELLED to 0 or 1, and names the result DC_KERNELS.
#include "kernels.h"

#include "block.h"
#include "vertices.h"

#include <cooperative_groups.h>

enum { THREADS = 128 }; // of the small kernels

STEP int32_t own_batch(const dc_batch_runs *runs) {
  int32_t block = (int32_t)blockIdx.x, skipped = runs->skipped[0];
  ROLLED
  for (int run = 0; block >= runs->end[run]; run++)
    skipped = runs->skipped[run + 1];
  return block + skipped;
}

template <int n, bool extra>
static __global__ void __launch_bounds__(threads_of(n), blocks_of(n, extra))
    sweep_kernel(const __grid_constant__ dc_device_sweep arguments) {
  sweep_block<n, extra, false>(&arguments.sweep, own_batch(&arguments.runs), arguments.clock);
}

template <int n>
static __global__ void __launch_bounds__(threads_of(n), roomy_blocks_of(n))
    response_kernel(const __grid_constant__ dc_device_sweep arguments) {
  sweep_responding<n>(&arguments.sweep, own_batch(&arguments.runs), arguments.clock);
}

static __global__ void __launch_bounds__(THREADS, 3)
    fan_kernel(const __grid_constant__ dc_device_fans arguments) {
  update_vertex_item(&arguments.sweep, &arguments.level, (int)(blockIdx.x * THREADS + threadIdx.x));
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
      sweep_block<n, true, true>(&sweep, (int32_t)blockIdx.x, NULL);
    cooperative_groups::this_grid().sync();
    for (int item = (int)blockIdx.x * threads + thread; item < vertex_items(&sweep.op, level);
         item += (int)gridDim.x * threads)
      update_vertex_item(&sweep, level, item);
  }
}

static __global__ void move_kernel(const dc_device_move move) {
  int64_t k = (int64_t)blockIdx.x * THREADS + threadIdx.x;
  if (k >= move.count) return;
  real *trace = (real *)move.traces + move.places[k], *carried = (real *)move.message + k;
  *(move.inwards ? trace : carried) = *(move.inwards ? carried : trace);
}

static __global__ void tick_kernel(const dc_device_tick tick) {
  *tick.clock += tick.steps;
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

static kernel_set kernels_for(int n) {
  static const kernel_set kernels[] = {
      set_of<GENERAL>(), set_of<1 + LEVELLED>(), // degree 0 is always plain
      set_of<2>(),       set_of<3>(),
      set_of<4>(),       set_of<5>(),
      set_of<6>(),       set_of<7>(),
      set_of<8>(),       set_of<9>()};
  return kernels[n <= DC_SPECIALISED_LINE ? n : GENERAL];
}

static dim3 block_of(const dc_operator *op) {
  return dim3((unsigned)op->lanes, (unsigned)op->n, 3);
}

// The kernel for responses also has a spare scalar.
static int shared_bytes(int n, bool spare = false) {
  return (dc_cuda_shared_rows(n) + (spare ? dc_scalar_size(n) : 0)) *
         dc_cuda_lanes(n, sizeof(real)) * (int)sizeof(real);
}

template <typename Arguments>
static cudaError_t launch(void (*kernel)(Arguments), Arguments arguments, int64_t blocks,
                          dim3 threads, int bytes, cudaStream_t stream) {
  void *list[] = {&arguments};
  return blocks ? cudaLaunchKernel(kernel, dim3((unsigned)blocks), threads, list, (size_t)bytes,
                                   stream)
                : cudaSuccess;
}

static int64_t blocks_for(int64_t items) {
  return (items + THREADS - 1) / THREADS;
}

static cudaError_t probe(void) {
  cudaFuncAttributes attributes;
  return cudaFuncGetAttributes(&attributes, tick_kernel);
}

static cudaError_t prepare(const dc_operator *op, cudaStream_t stream, int *deep_blocks) {
  int n = op->n;
  kernel_set kernels = kernels_for(n);
  // The general kernel's allowance is shared by its degrees, so it must not shrink.
  int allowance = n <= DC_SPECIALISED_LINE ? shared_bytes(n) : 64 * 1024;
  cudaFuncAttribute most = cudaFuncAttributeMaxDynamicSharedMemorySize;
  cudaError_t status = cudaFuncSetAttribute(kernels.sweep, most, allowance);
  *deep_blocks = 0;
  if (kernels.responding && status == cudaSuccess)
    status = cudaFuncSetAttribute(kernels.responding, most, shared_bytes(n, true));
  if (LEVELLED && status == cudaSuccess)
    status = cudaFuncSetAttribute(kernels.extra, most, allowance);
  if (LEVELLED && status == cudaSuccess)
    status = cudaFuncSetAttribute(kernels.deep, most, allowance);
  if (LEVELLED && status == cudaSuccess)
    status = cudaOccupancyMaxActiveBlocksPerMultiprocessor(
        deep_blocks, kernels.deep, 3 * n * op->lanes, (size_t)shared_bytes(n));
  if (status != cudaSuccess) return status;
  return cudaMemcpyToSymbolAsync(constants, op->tables, (size_t)constants_of(n) * sizeof(real),
                                 (size_t)constants_before(n) * sizeof(real), cudaMemcpyHostToDevice,
                                 stream);
}

static cudaError_t launch_sweep(dc_device_sweep arguments, int32_t batch_count,
                                cudaStream_t stream) {
  const dc_operator *op = &arguments.sweep.op;
  kernel_set kernels = kernels_for(op->n);
  bool responds = arguments.responds && kernels.responding;
  return launch(responds                ? kernels.responding
                : arguments.sweep.level ? kernels.extra
                                        : kernels.sweep,
                arguments, batch_count, block_of(op), shared_bytes(op->n, responds), stream);
}

static cudaError_t launch_fans(dc_device_fans arguments, cudaStream_t stream) {
  return launch(fan_kernel, arguments,
                blocks_for(vertex_items(&arguments.sweep.op, &arguments.level)), dim3(THREADS), 0,
                stream);
}

static cudaError_t launch_deep(dc_device_deep arguments, int32_t batch_count, cudaStream_t stream) {
  const dc_operator *op = &arguments.sweep.op;
  void *list[] = {&arguments};
  return batch_count
             ? cudaLaunchCooperativeKernel(kernels_for(op->n).deep, dim3((unsigned)batch_count),
                                           block_of(op), list, (size_t)shared_bytes(op->n), stream)
             : cudaSuccess;
}

static cudaError_t launch_move(dc_device_move arguments, cudaStream_t stream) {
  return launch(move_kernel, arguments, blocks_for(arguments.count), dim3(THREADS), 0, stream);
}

static cudaError_t launch_tick(dc_device_tick arguments, cudaStream_t stream) {
  return launch(tick_kernel, arguments, 1, dim3(1), 0, stream);
}

const dc_cuda_kernels *DC_KERNELS(void) {
  static const dc_cuda_kernels kernels = {probe,       prepare,     launch_sweep, launch_fans,
                                          launch_deep, launch_move, launch_tick};
  return &kernels;
}

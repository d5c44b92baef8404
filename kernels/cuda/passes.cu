// The small kernels, which serve every degree. The build compiles this file once for each precision
// and scheme. It sets LEVELLED to 0 or 1, and names the result DC_KERNELS.
#include "kernels.h"

#include "launch.h"
#include "vertices.h"

enum { THREADS = 128 };

static __global__ void __launch_bounds__(THREADS, 3)
    fan_kernel(const __grid_constant__ dc_device_fans arguments) {
  update_vertex_item(&arguments.sweep, &arguments.level, (int)(blockIdx.x * THREADS + threadIdx.x));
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

// Each block leaves its share of the sum, in an order that does not depend on the device.
static __global__ void dot_kernel(const dc_device_dot dot) {
  const real *x = (const real *)dot.x, *weights = (const real *)dot.weights,
             *y = (const real *)dot.y;
  double sum = 0;
  for (int64_t k = (int64_t)blockIdx.x * THREADS + threadIdx.x; k < dot.count;
       k += (int64_t)gridDim.x * THREADS)
    sum += (double)x[k] * (weights ? (double)weights[k] : 1) * (double)y[k];
  shared_memory[threadIdx.x] = sum;
  __syncthreads();
  if (threadIdx.x > 0) return;
  for (int k = 1; k < THREADS; k++)
    sum += shared_memory[k];
  dot.shares[blockIdx.x] = sum;
}

static __global__ void combine_kernel(const dc_device_combination sum) {
  int64_t k = (int64_t)blockIdx.x * THREADS + threadIdx.x;
  if (k >= sum.count) return;
  real *x = (real *)sum.x + k;
  *x = (real)(sum.c[0] * (double)*x + sum.c[1] * (double)((const real *)sum.y)[k] +
              sum.c[2] * (double)((const real *)sum.z)[k]);
}

static int64_t blocks_for(int64_t items) {
  return (items + THREADS - 1) / THREADS;
}

static cudaError_t probe(void) {
  cudaFuncAttributes attributes;
  return cudaFuncGetAttributes(&attributes, tick_kernel);
}

static cudaError_t launch_fans(dc_device_fans arguments, cudaStream_t stream) {
  return launch(fan_kernel, arguments,
                blocks_for(vertex_items(&arguments.sweep.op, &arguments.level)), dim3(THREADS), 0,
                stream);
}

static cudaError_t launch_move(dc_device_move arguments, cudaStream_t stream) {
  return launch(move_kernel, arguments, blocks_for(arguments.count), dim3(THREADS), 0, stream);
}

static cudaError_t launch_tick(dc_device_tick arguments, cudaStream_t stream) {
  return launch(tick_kernel, arguments, 1, dim3(1), 0, stream);
}

static cudaError_t launch_dot(dc_device_dot arguments, int blocks, cudaStream_t stream) {
  return launch(dot_kernel, arguments, blocks, dim3(THREADS), THREADS * (int)sizeof(double),
                stream);
}

static cudaError_t launch_combine(dc_device_combination arguments, cudaStream_t stream) {
  return launch(combine_kernel, arguments, blocks_for(arguments.count), dim3(THREADS), 0, stream);
}

extern "C" const dc_cuda_passes *DC_KERNELS(void) {
  static const dc_cuda_passes passes = {probe,       launch_fans, launch_move,
                                        launch_tick, launch_dot,  launch_combine};
  return &passes;
}

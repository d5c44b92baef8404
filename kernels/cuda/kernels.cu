// The step of kernels/step/ on a GPU. The build compiles this file once for each precision and
// scheme. It sets LEVELLED to 0 or 1, and names the result DC_KERNELS.
#include "kernels.h"

#include "thread.h"

#include "step/fan.h"
#include "step/sweep.h"

// Every degree has its own place, so that simulations of different degrees can share a device.
DC_CONSTANT int passes_before(int n) {
  return DC_MATRICES * n * (n - 1) * (2 * n - 1) / 6;
}
static __constant__ real curl_passes[passes_before(DC_MAX_LINE + 1)];

extern __shared__ double shared_memory[];

enum { THREADS = 128 }; // of the small kernels

// Consecutive threads take consecutive numbers, and all loads are under way before the first is
// used. With levels the scalar is not staged, as most sweeps leave it alone.
STEP void copy_fields(const batch_work *w, vec *vector, vec *scalar, bool inwards) {
  int n = w->n;
  UNROLL
  for (int k = 0; k < 2 * n; k++) {
    int row = 3 * n * k + own_line(n);
    vec *staged = &AT(w->vector, (3 * k + (int)threadIdx.z) * w->vector_pitch + (int)threadIdx.y);
    *(inwards ? staged : &AT(vector, row)) = inwards ? AT(vector, row) : *staged;
  }
  UNROLL
  for (int k = 0; k < n; k++) {
    int row = 3 * n * k + own_line(n);
    if (LEVELLED || row >= dc_scalar_size(n)) continue;
    vec *staged = w->scalar + repitch(w, row * w->lanes, n - 1, w->scalar_pitch);
    *(inwards ? staged : &AT(scalar, row)) = inwards ? AT(scalar, row) : *staged;
  }
}

STEP void begin_block(batch_work *w, const dc_device_sweep *arguments, int n, int lanes) {
  w->n = n;
  w->lanes = lanes;
  w->lane = (int)threadIdx.x;
  w->pitch = dc_cuda_pitch(n);
  w->vector_pitch = n;
  w->scalar_pitch = w->drive_pitch = n - 1;
  w->curl = curl_passes + passes_before(n);
  w->work = (real *)shared_memory + w->lane;
  begin_batch(w, &arguments->sweep,
              arguments->batches ? arguments->batches[blockIdx.x] : (int32_t)blockIdx.x);
  w->step += *arguments->clock;
  if (!LEVELLED) w->stages &= DC_SAVE - 1;
}

// Each field is read once into shared memory, and written once from there. The bounds ask for
// 24 warps at most, which leaves a thread 80 registers; with those nothing spills.
template <int n>
static __global__ void __launch_bounds__(dc_cuda_threads(n, sizeof(real)),
                                         24 / ((dc_cuda_threads(n, sizeof(real)) + 31) / 32))
    sweep_kernel(const __grid_constant__ dc_device_sweep arguments) {
  constexpr int lanes = dc_cuda_lanes(n, sizeof(real));
  batch_work work = {}, *w = &work;
  begin_block(w, &arguments, n, lanes);
  vec *vector = w->vector, *scalar = w->scalar;
  w->vector_pitch = w->pitch;
  w->drive_pitch = dc_cuda_pitch(n - 1);
  w->vector = &AT(w->work, 6 * n * w->pitch);
  w->drive = &AT(w->vector, 6 * n * w->pitch);
  if (!LEVELLED) {
    w->scalar = w->drive;
    w->scalar_pitch = w->drive_pitch;
  }
  copy_fields(w, vector, scalar, true);
  BARRIER();
  sweep_batch(w);
  copy_fields(w, vector, scalar, false);
}

// Above degree 8 shared memory holds only the work array.
static __global__ void __launch_bounds__(DC_CUDA_GENERAL_THREADS)
    general_kernel(const __grid_constant__ dc_device_sweep arguments) {
  batch_work work = {};
  work.general = true;
  begin_block(&work, &arguments, arguments.sweep.op.n, arguments.sweep.op.lanes);
  work.drive = LEVELLED ? rows_at(&work, arguments.sweep.drive, work.index * dc_scalar_size(work.n))
                        : work.scalar;
  sweep_batch(&work);
}

STEP int64_t own_item(void) {
  return (int64_t)blockIdx.x * THREADS + threadIdx.x;
}

static __global__ void fan_kernel(const __grid_constant__ dc_sweep sweep) {
  batch_work work = {};
  work.sweep = &sweep;
  work.lanes = sweep.op.lanes;
  work.lane = (int)threadIdx.x % work.lanes;
  int64_t batch = (int64_t)blockIdx.x * (THREADS / work.lanes) + (int)threadIdx.x / work.lanes;
  if (batch < sweep.op.fans.batch_count) update_vertices(&work, batch);
}

static __global__ void move_kernel(const dc_device_move move) {
  int64_t k = own_item();
  if (k >= move.count) return;
  real *trace = (real *)move.traces + move.places[k], *carried = (real *)move.message + k;
  *(move.inwards ? trace : carried) = *(move.inwards ? carried : trace);
}

static __global__ void tick_kernel(const dc_device_tick tick) {
  *tick.clock += tick.steps;
}

typedef void (*sweep_function)(dc_device_sweep);

static sweep_function kernel_for(int n) {
  static const sweep_function kernels[] = {sweep_kernel<1 + LEVELLED>, // degree 0 is always plain
                                           sweep_kernel<2>,
                                           sweep_kernel<3>,
                                           sweep_kernel<4>,
                                           sweep_kernel<5>,
                                           sweep_kernel<6>,
                                           sweep_kernel<7>,
                                           sweep_kernel<8>,
                                           sweep_kernel<9>};
  return n > 0 && n <= DC_SPECIALISED_LINE ? kernels[n - 1] : general_kernel;
}

static int shared_bytes(int n) {
  return dc_cuda_shared_rows(n) * dc_cuda_lanes(n, sizeof(real)) * (int)sizeof(real);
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

static cudaError_t prepare(const dc_operator *op, cudaStream_t stream) {
  int n = op->n;
  // The general kernel's allowance is shared by its degrees, so it must not shrink.
  int allowance = n <= DC_SPECIALISED_LINE ? shared_bytes(n) : 64 * 1024;
  cudaError_t status = cudaFuncSetAttribute(kernel_for(op->n),
                                            cudaFuncAttributeMaxDynamicSharedMemorySize, allowance);
  if (status != cudaSuccess) return status;
  return cudaMemcpyToSymbolAsync(
      curl_passes, op->tables, (size_t)dc_table_matrix(n, DC_MATRICES) * sizeof(real),
      (size_t)passes_before(n) * sizeof(real), cudaMemcpyHostToDevice, stream);
}

static cudaError_t launch_sweep(dc_device_sweep arguments, int32_t batch_count,
                                cudaStream_t stream) {
  const dc_operator *op = &arguments.sweep.op;
  return launch(kernel_for(op->n), arguments, batch_count,
                dim3((unsigned)op->lanes, (unsigned)op->n, 3), shared_bytes(op->n), stream);
}

static cudaError_t launch_fans(dc_sweep arguments, int32_t batch_count, cudaStream_t stream) {
  arguments.op.fans.batch_count = batch_count;
  return launch(fan_kernel, arguments, blocks_for((int64_t)batch_count * arguments.op.lanes),
                dim3(THREADS), 0, stream);
}

static cudaError_t launch_move(dc_device_move arguments, cudaStream_t stream) {
  return launch(move_kernel, arguments, blocks_for(arguments.count), dim3(THREADS), 0, stream);
}

static cudaError_t launch_tick(dc_device_tick arguments, cudaStream_t stream) {
  return launch(tick_kernel, arguments, 1, dim3(1), 0, stream);
}

const dc_cuda_kernels *DC_KERNELS(void) {
  static const dc_cuda_kernels kernels = {prepare, launch_sweep, launch_fans, launch_move,
                                          launch_tick};
  return &kernels;
}

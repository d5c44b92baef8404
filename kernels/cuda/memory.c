// Lays out the device's memory and the host's pinned memory. The same walk first counts the bytes,
// so that a lack of them is known before anything is allocated, and then hands them out.
#include "memory.h"

#include "device.h"
#include "switches.h"

#include <string.h>

typedef struct {
  char *base; // null while counting
  size_t used;
  dc_gpu *apart; // if it is not null, each array is an allocation of its own for this back end
  cudaStream_t stream;
  cudaError_t status;
  const char *failed; // the name of the array that the status is about, if it has one
} arena;

cudaError_t dc_gpu_malloc(dc_gpu *gpu, void **array, size_t bytes) {
  if (!DC_GROW(&gpu->host.pool, gpu->allocations, gpu->allocation_count))
    return cudaErrorMemoryAllocation;
  cudaError_t status = cudaMalloc(array, bytes);
  if (status == cudaSuccess) gpu->allocations[gpu->allocation_count++] = *array;
  return status;
}

static void *take(arena *a, size_t count, size_t size) {
  enum { ALIGNMENT = 256 };
  void *start = a->base ? a->base + a->used : NULL;
  if (a->apart && a->status == cudaSuccess)
    a->status = dc_gpu_malloc(a->apart, &start, count ? count * size : 1);
  a->used += (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  return start;
}

static void *take_zeros(arena *a, size_t count, size_t size) {
  void *array = take(a, count, size);
  if (array && count && a->status == cudaSuccess)
    a->status = cudaMemsetAsync(array, 0, count * size, a->stream);
  return array;
}

static void take_array(arena *a, dc_array *array) {
  bool constant = array->role == DC_ARRAY_CONSTANT;
  dc_place_array(array, constant ? take(a, array->bytes, 1) : take_zeros(a, array->bytes, 1));
  if (constant && array->data && array->bytes && a->status == cudaSuccess)
    a->status =
        cudaMemcpyAsync(array->data, array->host, array->bytes, cudaMemcpyHostToDevice, a->stream);
  if (a->status != cudaSuccess && !a->failed) a->failed = array->name;
}

static void lay_out_device(arena *a, dc_gpu *gpu) {
  const dc_plan *plan = dc_gpu_plan(gpu);
  size_t capacity = (size_t)gpu->options.capacity;
  for (dc_array *array = gpu->space.arrays; array < gpu->space.arrays + gpu->space.count; array++)
    if (array->role != DC_ARRAY_SPILLED || gpu->kernels.general || gpu->kernels.columns)
      take_array(a, array);
  gpu->algebra.shares = take(a, DC_DOT_SHARES, sizeof(double));
  gpu->clock = take(a, 1, sizeof *gpu->clock);
  gpu->signals = take(a, capacity * (size_t)plan->signal_count, sizeof(double));
  gpu->samples = take_zeros(a, capacity * (size_t)plan->tap_count, sizeof(double));
}

static void lay_out_host(arena *a, dc_gpu *gpu) {
  const dc_plan *plan = dc_gpu_plan(gpu);
  size_t capacity = (size_t)gpu->options.capacity;
  enum { LARGEST_PIECE = 8 << 20 };
  gpu->piece_bytes = dc_plan_values(plan, DC_VECTOR) * plan->precision / 4 + 1;
  if (gpu->piece_bytes > LARGEST_PIECE) gpu->piece_bytes = LARGEST_PIECE;
  for (int k = 0; k < 2; k++)
    gpu->pieces[k] = take(a, gpu->piece_bytes, 1);
  gpu->algebra.host_shares = take(a, DC_DOT_SHARES, sizeof(double));
  gpu->host_signals = take(a, capacity * (size_t)plan->signal_count, sizeof(double));
  gpu->host_samples = take(a, capacity * (size_t)plan->tap_count + 1, sizeof(double));
  gpu->host_send = take(a, (size_t)plan->reach[0].halo.send_count, plan->precision);
  gpu->host_receive = take(a, (size_t)plan->reach[0].halo.receive_count, plan->precision);
}

bool dc_gpu_allocate(dc_gpu *gpu, dc_error *error) {
  arena device = {0}, host = {0};
  lay_out_device(&device, gpu);
  lay_out_host(&host, gpu);
  double room = 0;
  if (!dc_gpu_room(gpu->options.device, gpu->options.host_room, &room, error)) return false;
  if ((double)device.used > room)
    return dc_refuse(
        error,
        "the case needs %.3g GB of GPU memory, and %.3g GB can be had on device %d: use "
        "single precision, a coarser mesh, more GPUs with mpirun, or --backend cpu",
        (double)device.used / 1e9, room / 1e9, gpu->options.device);
  // A checker of memory sees an overrun only at the end of an allocation.
  bool apart = dc_test_switch(DC_TEST_APART, 0);
  void *whole = NULL;
  if (!apart && !CUDA(dc_gpu_malloc(gpu, &whole, device.used))) return false;
  if (!CUDA(cudaMallocHost((void **)&gpu->pinned, host.used))) return false;
  device = (arena){.base = whole, .apart = apart ? gpu : NULL, .stream = gpu->stream};
  host = (arena){.base = gpu->pinned};
  lay_out_host(&host, gpu);
  lay_out_device(&device, gpu);
  return dc_cuda_succeeded(device.status, device.failed ? device.failed : "the buffers", error);
}

bool dc_gpu_copy(const dc_gpu *gpu, void *to, const void *from, size_t bytes,
                 enum cudaMemcpyKind kind, dc_error *error) {
  return bytes == 0 || CUDA(cudaMemcpyAsync(to, from, bytes, kind, gpu->stream));
}

// Of the piece that starts at `done`; 0 past the end.
static size_t piece_size(const dc_gpu *gpu, size_t done, size_t bytes) {
  return done >= bytes ? 0 : bytes - done < gpu->piece_bytes ? bytes - done : gpu->piece_bytes;
}

// One piece crosses the bus while the host fills the other.
bool dc_gpu_send(const dc_gpu *gpu, void *device, const void *host, size_t bytes, dc_error *error) {
  bool ok = true;
  for (size_t done = 0, k = 0; ok && done < bytes; done += gpu->piece_bytes, k = 1 - k) {
    size_t size = piece_size(gpu, done, bytes);
    memcpy(gpu->pieces[k], (const char *)host + done, size);
    ok = CUDA(cudaStreamSynchronize(gpu->stream)) &&
         dc_gpu_copy(gpu, (char *)device + done, gpu->pieces[k], size, cudaMemcpyHostToDevice,
                     error);
  }
  return ok && CUDA(cudaStreamSynchronize(gpu->stream));
}

bool dc_gpu_fetch(const dc_gpu *gpu, void *host, const void *device, size_t bytes,
                  dc_error *error) {
  bool ok = dc_gpu_copy(gpu, gpu->pieces[0], device, piece_size(gpu, 0, bytes),
                        cudaMemcpyDeviceToHost, error);
  for (size_t done = 0, k = 0; ok && done < bytes; k = 1 - k) {
    size_t size = piece_size(gpu, done, bytes), next = done + size;
    ok = CUDA(cudaStreamSynchronize(gpu->stream)) &&
         dc_gpu_copy(gpu, gpu->pieces[1 - k], (const char *)device + next,
                     piece_size(gpu, next, bytes), cudaMemcpyDeviceToHost, error);
    memcpy((char *)host + done, gpu->pieces[k], size);
    done = next;
  }
  return ok;
}

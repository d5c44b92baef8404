#include "look_ahead.h"

#include "memory.h"

// What a pause leaves for the next step: the blocks of the state, and then the fans' values.
enum { KEPT_ARRAYS = DC_BLOCKS + 1 };

static void *array_of(const dc_gpu *gpu, int k) {
  return k < DC_BLOCKS ? gpu->state.block[k] : gpu->fan_values;
}

static size_t bytes_of(const dc_gpu *gpu, int k) {
  const dc_plan *plan = dc_gpu_plan(gpu);
  return (k < DC_BLOCKS ? dc_plan_values(plan, k) : dc_plan_fan_values(plan)) * plan->precision;
}

// It leaves half of the free memory to others.
static bool allocate(dc_gpu *gpu, dc_error *error) {
  double room = 0, bytes = (double)(bytes_of(gpu, DC_SCALAR) + bytes_of(gpu, DC_VECTOR));
  for (int k = 0; k < KEPT_ARRAYS; k++)
    bytes += (double)bytes_of(gpu, k);
  if (!dc_gpu_room(gpu->options.device, gpu->options.host_room, &room, error)) return false;
  if (2 * bytes > room) return true;
  for (int k = 0; k < KEPT_ARRAYS; k++)
    if (bytes_of(gpu, k) && !CUDA(dc_gpu_malloc(gpu, &gpu->kept[k], bytes_of(gpu, k))))
      return false;
  for (int field = 0; field < 2; field++)
    if (!CUDA(dc_gpu_malloc(gpu, &gpu->sums[field], bytes_of(gpu, field)))) return false;
  return true;
}

static bool begin(dc_backend *backend, bool *fits, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!dc_gpu_select(gpu, error)) return false;
  if (!gpu->sums[DC_VECTOR] && !allocate(gpu, error)) return false;
  *fits = gpu->sums[DC_VECTOR] != NULL;
  if (!*fits) return true;
  for (int k = 0; k < KEPT_ARRAYS; k++)
    if (!dc_gpu_copy(gpu, gpu->kept[k], array_of(gpu, k), bytes_of(gpu, k),
                     cudaMemcpyDeviceToDevice, error))
      return false;
  for (int field = 0; field < 2; field++)
    if (!CUDA(cudaMemsetAsync(gpu->sums[field], 0, bytes_of(gpu, field), gpu->stream)))
      return false;
  return true;
}

// The back end's own kernel rounds as the host does, so the sums have the same bits in both places.
static bool add(dc_backend *backend, const double weights[2], dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!dc_gpu_select(gpu, error)) return false;
  for (int field = 0; field < 2; field++) {
    const void *values = gpu->state.block[field];
    dc_device_combination sum = {gpu->sums[field],
                                 values,
                                 values,
                                 (int64_t)dc_plan_values(backend->plan, field),
                                 {1, weights[field], 0}};
    if (weights[field] != 0 && !CUDA(gpu->kernels.passes->combine(sum, gpu->stream))) return false;
  }
  return true;
}

static bool end(dc_backend *backend, const dc_state *sums, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!dc_gpu_select(gpu, error)) return false;
  for (int k = 0; k < KEPT_ARRAYS; k++)
    if (!dc_gpu_copy(gpu, array_of(gpu, k), gpu->kept[k], bytes_of(gpu, k),
                     cudaMemcpyDeviceToDevice, error))
      return false;
  for (int field = 0; field < 2; field++)
    if (!dc_gpu_fetch(gpu, sums->block[field], gpu->sums[field], bytes_of(gpu, field), error))
      return false;
  return true;
}

const dc_look_ahead dc_gpu_look_ahead = {begin, add, end};

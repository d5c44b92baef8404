// The CUDA back end's look ahead.
#include "memory.h"

// What a pause leaves for the next step is kept.
static size_t kept_bytes(const dc_gpu *gpu, int k) {
  const dc_array *array = &gpu->space.arrays[k];
  return array->role == DC_ARRAY_STATE || array->role == DC_ARRAY_CARRIED ? array->bytes : 0;
}

// It leaves half of the free memory to others.
static bool allocate(dc_gpu *gpu, dc_error *error) {
  double room = 0, bytes = (double)(kept_bytes(gpu, DC_SCALAR) + kept_bytes(gpu, DC_VECTOR));
  for (int k = 0; k < gpu->space.count; k++)
    bytes += (double)kept_bytes(gpu, k);
  if (!dc_gpu_room(gpu->options.device, gpu->options.host_room, &room, error)) return false;
  if (2 * bytes > room) return true;
  for (int k = 0; k < gpu->space.count; k++)
    if (kept_bytes(gpu, k) && !CUDA(dc_gpu_malloc(gpu, &gpu->kept[k], kept_bytes(gpu, k))))
      return false;
  for (int field = 0; field < 2; field++)
    if (!CUDA(dc_gpu_malloc(gpu, &gpu->sums[field], kept_bytes(gpu, field)))) return false;
  return true;
}

static bool begin(dc_backend *backend, bool *fits, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!dc_gpu_select(gpu, error)) return false;
  if (!gpu->sums[DC_VECTOR] && !allocate(gpu, error)) return false;
  *fits = gpu->sums[DC_VECTOR] != NULL;
  if (!*fits) return true;
  for (int k = 0; k < gpu->space.count; k++)
    if (!dc_gpu_copy(gpu, gpu->kept[k], gpu->space.arrays[k].data, kept_bytes(gpu, k),
                     cudaMemcpyDeviceToDevice, error))
      return false;
  for (int field = 0; field < 2; field++)
    if (!CUDA(cudaMemsetAsync(gpu->sums[field], 0, kept_bytes(gpu, field), gpu->stream)))
      return false;
  return true;
}

// The back end's own kernel rounds as the host does, so the sums have the same bits in both places.
static bool add(dc_backend *backend, const double weights[2], dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!dc_gpu_select(gpu, error)) return false;
  for (int field = 0; field < 2; field++) {
    const void *values = gpu->space.arrays[field].data;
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
  for (int k = 0; k < gpu->space.count; k++)
    if (!dc_gpu_copy(gpu, gpu->space.arrays[k].data, gpu->kept[k], kept_bytes(gpu, k),
                     cudaMemcpyDeviceToDevice, error))
      return false;
  for (int field = 0; field < 2; field++)
    if (!dc_gpu_fetch(gpu, sums->block[field], gpu->sums[field], kept_bytes(gpu, field), error))
      return false;
  return true;
}

const dc_look_ahead dc_gpu_look_ahead = {begin, add, end};

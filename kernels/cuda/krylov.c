// Lanczos' vectors are on the device if there is room for them. On a card that is nearly full they
// are on the host, and the scalar crosses the bus in each iteration.
#include "memory.h"

static bool fetch_scalar(const dc_gpu *gpu, dc_error *error) {
  const dc_array *h = &gpu->space.arrays[DC_SCALAR];
  return dc_gpu_fetch(gpu, h->host, h->data, h->bytes, error);
}

bool dc_gpu_krylov_start(dc_backend *backend, const void *mass, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  const dc_array *h = &gpu->space.arrays[DC_SCALAR];
  double room = 0;
  if (!dc_gpu_select(gpu, error) ||
      !dc_gpu_room(gpu->options.device, gpu->options.host_room, &room, error))
    return false;
  if (h->bytes == 0 || 3 * (double)h->bytes > room)
    return fetch_scalar(gpu, error) && dc_in_memory_krylov_start(backend, mass, error);
  void **vectors[] = {&gpu->v, &gpu->u, &gpu->mass};
  for (int k = 0; k < 3; k++)
    if (!CUDA(dc_gpu_malloc(gpu, vectors[k], h->bytes))) return false;
  return dc_gpu_send(gpu, gpu->mass, mass, h->bytes, error) &&
         dc_gpu_copy(gpu, gpu->v, h->data, h->bytes, cudaMemcpyDeviceToDevice, error) &&
         CUDA(cudaMemsetAsync(gpu->u, 0, h->bytes, gpu->stream));
}

bool dc_gpu_krylov_dot(dc_backend *backend, double *dot, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!dc_gpu_select(gpu, error)) return false;
  if (!gpu->mass) return fetch_scalar(gpu, error) && dc_in_memory_krylov_dot(backend, dot, error);
  return gpu->algebra.type->weighted_dot(&gpu->algebra, gpu->space.arrays[DC_SCALAR].data,
                                         gpu->mass, gpu->v, gpu->space.arrays[DC_VECTOR].data, dot,
                                         error);
}

bool dc_gpu_krylov_next(dc_backend *backend, const double c[3], double *square, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  const dc_array *h = &gpu->space.arrays[DC_SCALAR];
  void *v = gpu->v, *u = gpu->u;
  if (!dc_gpu_select(gpu, error)) return false;
  if (!gpu->mass)
    return fetch_scalar(gpu, error) && dc_in_memory_krylov_next(backend, c, square, error) &&
           dc_gpu_send(gpu, h->data, h->host, h->bytes, error);
  gpu->v = u;
  gpu->u = v;
  return gpu->algebra.type->combine(&gpu->algebra, c, h->data, v, u, error) &&
         dc_gpu_copy(gpu, u, h->data, h->bytes, cudaMemcpyDeviceToDevice, error) &&
         dc_gpu_krylov_dot(backend, square, error);
}

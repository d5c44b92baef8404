// The vectors are on the device if there is room for them. On a card that is nearly full they are
// on the host, and the scalar crosses the bus in each iteration.
#include "krylov.h"

#include "device.h"
#include "memory.h"

static size_t scalar_bytes(const dc_gpu *gpu) {
  return dc_plan_values(dc_gpu_plan(gpu), DC_SCALAR) * dc_gpu_plan(gpu)->precision;
}

static bool fetch_scalar(const dc_gpu *gpu, dc_error *error) {
  return dc_gpu_fetch(gpu, gpu->host.base.state.block[DC_SCALAR], gpu->state.block[DC_SCALAR],
                      scalar_bytes(gpu), error);
}

bool dc_gpu_krylov_start(dc_backend *backend, const void *mass, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  size_t bytes = scalar_bytes(gpu);
  double room = 0;
  if (!dc_gpu_select(gpu, error) ||
      !dc_gpu_room(gpu->options.device, gpu->options.host_room, &room, error))
    return false;
  if (bytes == 0 || 3 * (double)bytes > room)
    return fetch_scalar(gpu, error) && dc_in_memory_krylov_start(backend, mass, error);
  void **vectors[] = {&gpu->v, &gpu->u, &gpu->mass};
  for (int k = 0; k < 3; k++)
    if (!CUDA(dc_gpu_malloc(gpu, vectors[k], bytes))) return false;
  return dc_gpu_send(gpu, gpu->mass, mass, bytes, error) &&
         dc_gpu_copy(gpu, gpu->v, gpu->state.block[DC_SCALAR], bytes, cudaMemcpyDeviceToDevice,
                     error) &&
         CUDA(cudaMemsetAsync(gpu->u, 0, bytes, gpu->stream));
}

bool dc_gpu_krylov_dot(dc_backend *backend, double *dot, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  if (!dc_gpu_select(gpu, error)) return false;
  if (!gpu->mass) return fetch_scalar(gpu, error) && dc_in_memory_krylov_dot(backend, dot, error);
  return gpu->algebra.type->weighted_dot(&gpu->algebra, gpu->state.block[DC_SCALAR], gpu->mass,
                                         gpu->v, gpu->state.block[DC_VECTOR], dot, error);
}

bool dc_gpu_krylov_next(dc_backend *backend, const double c[3], double *square, dc_error *error) {
  dc_gpu *gpu = (dc_gpu *)backend;
  void *h = gpu->state.block[DC_SCALAR], *v = gpu->v, *u = gpu->u;
  if (!dc_gpu_select(gpu, error)) return false;
  if (!gpu->mass)
    return fetch_scalar(gpu, error) && dc_in_memory_krylov_next(backend, c, square, error) &&
           dc_gpu_send(gpu, h, backend->state.block[DC_SCALAR], scalar_bytes(gpu), error);
  gpu->v = u;
  gpu->u = v;
  return gpu->algebra.type->combine(&gpu->algebra, c, h, v, u, error) &&
         dc_gpu_copy(gpu, u, h, scalar_bytes(gpu), cudaMemcpyDeviceToDevice, error) &&
         dc_gpu_krylov_dot(backend, square, error);
}

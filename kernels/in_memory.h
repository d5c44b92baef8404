// What back ends have in common: the state in the host's memory, and
// vector algebra on the scalar. Sums do not depend on the number of threads.
#ifndef DC_IN_MEMORY_H
#define DC_IN_MEMORY_H

#include "backend.h"
#include "pool.h"

typedef struct {
  dc_backend base;
  dc_pool pool;
  int threads;
  double *partial_sums;
  const void *mass;
  void *v, *u;
} dc_in_memory;

// Allocates a back end of `size` bytes that begins with a dc_in_memory.
dc_in_memory *dc_in_memory_create(size_t size, const dc_backend_type *type, const dc_plan *plan,
                                  const dc_backend_options *options, dc_error *error);

void dc_in_memory_destroy(dc_backend *backend);
bool dc_in_memory_ready(dc_backend *backend, dc_error *error);
bool dc_in_memory_norm(dc_backend *backend, double *norm, dc_error *error);
bool dc_in_memory_krylov_start(dc_backend *backend, const void *mass, dc_error *error);
bool dc_in_memory_krylov_dot(dc_backend *backend, double *dot, dc_error *error);
bool dc_in_memory_krylov_next(dc_backend *backend, const double c[3], double *square,
                              dc_error *error);

#define DC_IN_MEMORY_OPERATIONS                                                                    \
  .destroy = dc_in_memory_destroy, .wait = dc_in_memory_ready, .norm = dc_in_memory_norm,          \
  .krylov_start = dc_in_memory_krylov_start, .krylov_dot = dc_in_memory_krylov_dot,                \
  .krylov_next = dc_in_memory_krylov_next

#endif

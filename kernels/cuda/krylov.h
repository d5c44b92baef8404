// Lanczos' vector algebra for the CUDA back end, as dc_backend_type has it.
#ifndef DC_CUDA_KRYLOV_H
#define DC_CUDA_KRYLOV_H

#include "backend.h"

bool dc_gpu_krylov_start(dc_backend *backend, const void *mass, dc_error *error);
bool dc_gpu_krylov_dot(dc_backend *backend, double *dot, dc_error *error);
bool dc_gpu_krylov_next(dc_backend *backend, const double c[3], double *square, dc_error *error);

#endif

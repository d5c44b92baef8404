// The one user of cuBLAS, which is loaded only when a GPU is used.
#include "algebra.h"

#include <cublas_v2.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The names are those that the library exports, and the types are the header's.
#define FUNCTIONS(X)                                                                               \
  X(cublasCreate_v2)                                                                               \
  X(cublasSetStream_v2)                                                                            \
  X(cublasGetStatusString)                                                                         \
  X(cublasDnrm2_v2_64)                                                                             \
  X(cublasSnrm2_v2_64)                                                                             \
  X(cublasDdot_v2_64)                                                                              \
  X(cublasSdot_v2_64)                                                                              \
  X(cublasDdgmm_64)                                                                                \
  X(cublasSdgmm_64)                                                                                \
  X(cublasDscal_v2_64) X(cublasSscal_v2_64) X(cublasDaxpy_v2_64) X(cublasSaxpy_v2_64)

#define DECLARE(name) __typeof__(name) *(name);
static struct { FUNCTIONS(DECLARE) } cublas;
static bool loaded;

static void find(void *library, const char *name, void *function) {
  void *address = dlsym(library, name);
  memcpy(function, &address, sizeof address);
  if (!address) loaded = false;
}

static void load(void) {
  char name[32], path[1024];
  snprintf(name, sizeof name, "libcublas.so.%d", CUBLAS_VER_MAJOR);
  snprintf(path, sizeof path, "%s/%s", DC_TOOLKIT_LIBRARIES, name);
  void *library = dlopen(name, RTLD_NOW);
  if (!library) library = dlopen(path, RTLD_NOW);
  loaded = library != NULL;
  if (!loaded) return;
#define FIND(name) find(library, #name, &cublas.name);
  FUNCTIONS(FIND)
}

static bool succeeded(cublasStatus_t status, dc_error *error) {
  return status == CUBLAS_STATUS_SUCCESS ||
         dc_fail(error, "cuBLAS failed: %s", cublas.cublasGetStatusString(status));
}

// Destroying a handle waits for the whole device, which breaks any capture of a graph that another
// thread has begun. So handles are kept, and used again.
typedef struct dc_blas_handle {
  cublasHandle_t own;
  int device;
  struct dc_blas_handle *next;
} handle;
static handle *idle_handles;
static pthread_mutex_t idle_lock = PTHREAD_MUTEX_INITIALIZER;

static handle *take_idle_handle(int device) {
  pthread_mutex_lock(&idle_lock);
  handle **place = &idle_handles;
  while (*place && (*place)->device != device)
    place = &(*place)->next;
  handle *found = *place;
  if (found) *place = found->next;
  pthread_mutex_unlock(&idle_lock);
  return found;
}

static handle *new_handle(int device, dc_error *error) {
  handle *made = calloc(1, sizeof *made);
  if (made ? succeeded(cublas.cublasCreate_v2(&made->own), error)
           : dc_fail(error, "out of memory")) {
    made->device = device;
    return made;
  }
  free(made);
  return NULL;
}

static bool open_handle(dc_algebra *blas, int device, dc_error *error) {
  blas->handle = take_idle_handle(device);
  if (!blas->handle) blas->handle = new_handle(device, error);
  return blas->handle &&
         succeeded(cublas.cublasSetStream_v2(blas->handle->own, blas->stream), error);
}

static void close_handle(dc_algebra *blas) {
  if (!blas->handle) return;
  pthread_mutex_lock(&idle_lock);
  blas->handle->next = idle_handles;
  idle_handles = blas->handle;
  pthread_mutex_unlock(&idle_lock);
}

// Calls the function of the right precision. Scalars are on the host, as is cuBLAS's default.
#define CALL(name, ...)                                                                            \
  (blas->count == 0 ||                                                                             \
   succeeded(blas->precision == DC_DOUBLE ? cublas.cublasD##name(blas->handle->own, __VA_ARGS__)   \
                                          : cublas.cublasS##name(blas->handle->own, __VA_ARGS__),  \
             error))

typedef union {
  double as_double;
  float as_float;
} scalar;

static bool take_norm(const dc_algebra *blas, const void *x, double *norm, dc_error *error) {
  scalar result = {0};
  bool ok = CALL(nrm2_v2_64, blas->count, x, 1, (void *)&result);
  *norm = dc_real_get(&result, blas->precision, 0);
  return ok;
}

static bool weighted_dot(const dc_algebra *blas, const void *x, const void *weights, const void *y,
                         void *scratch, double *dot, dc_error *error) {
  scalar result = {0};
  bool ok = CALL(dgmm_64, CUBLAS_SIDE_LEFT, blas->count, 1, x, blas->count, weights, 1, scratch,
                 blas->count) &&
            CALL(dot_v2_64, blas->count, scratch, 1, y, 1, (void *)&result);
  *dot = dc_real_get(&result, blas->precision, 0);
  return ok;
}

static bool combine(const dc_algebra *blas, const double c[3], void *x, const void *y,
                    const void *z, dc_error *error) {
  scalar factors[3];
  for (int k = 0; k < 3; k++)
    dc_real_set(&factors[k], blas->precision, 0, c[k]);
  return CALL(scal_v2_64, blas->count, (void *)&factors[0], x, 1) &&
         CALL(axpy_v2_64, blas->count, (void *)&factors[1], y, 1, x, 1) &&
         CALL(axpy_v2_64, blas->count, (void *)&factors[2], z, 1, x, 1);
}

const dc_algebra_type *dc_cublas(void) {
  static const dc_algebra_type type = {open_handle, close_handle, take_norm, weighted_dot, combine};
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  return loaded ? &type : NULL;
}

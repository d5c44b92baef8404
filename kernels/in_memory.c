#include "in_memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PIECE = 4096 }; // numbers in a partial sum

dc_in_memory *dc_in_memory_create(size_t size, const dc_backend_type *type, const dc_plan *plan,
                                  const dc_backend_options *options, dc_error *error) {
  dc_pool pool = {0};
  dc_in_memory *memory = dc_pool_alloc(&pool, 1, size);
  dc_state state;
  for (int block = 0; block < DC_BLOCKS; block++)
    state.block[block] = dc_pool_alloc(&pool, dc_plan_values(plan, block), plan->precision);
  double *partial_sums = DC_NEW(&pool, double, dc_plan_values(plan, DC_SCALAR) / PIECE + 1);
  if (!dc_pool_ok(&pool, error)) {
    dc_pool_free(&pool);
    return NULL;
  }
  *memory = (dc_in_memory){.base = {type, plan, state, false},
                           .pool = pool,
                           .threads = options->threads,
                           .partial_sums = partial_sums};
  return memory;
}

void dc_in_memory_destroy(dc_backend *backend) {
  dc_pool pool = ((dc_in_memory *)backend)->pool;
  dc_pool_free(&pool);
}

bool dc_in_memory_ready(dc_backend *backend, dc_error *error) {
  (void)backend;
  (void)error;
  return true;
}

typedef enum { SQUARE, DOT, NEXT } operation;

DC_INLINE double piece_sum(const dc_in_memory *m, dc_precision precision, operation op,
                           const double c[3], size_t first, size_t end) {
  void *h = m->base.state.block[DC_SCALAR], *u = m->u;
  const void *v = m->v, *mass = m->mass;
  double sum = 0, c0 = c[0], c1 = c[1], c2 = c[2];
#pragma omp simd reduction(+ : sum)
  for (size_t k = first; k < end; k++) {
    double x = dc_real_get(h, precision, k), y = op == DOT ? dc_real_get(v, precision, k) : x;
    if (op == NEXT) {
      x = y = c0 * x + c1 * dc_real_get(v, precision, k) + c2 * dc_real_get(u, precision, k);
      dc_real_set(h, precision, k, x);
      dc_real_set(u, precision, k, x);
    }
    sum += op == SQUARE ? x * y : x * y * dc_real_get(mass, precision, k);
  }
  return sum;
}

DC_INLINE double piece_in_precision(const dc_in_memory *m, operation op, const double c[3],
                                    size_t first, size_t end) {
  return m->base.plan->precision == DC_DOUBLE ? piece_sum(m, DC_DOUBLE, op, c, first, end)
                                              : piece_sum(m, DC_SINGLE, op, c, first, end);
}

static double reduce(const dc_in_memory *m, operation op, const double c[3]) {
  size_t count = dc_plan_values(m->base.plan, DC_SCALAR), pieces = (count + PIECE - 1) / PIECE;
#pragma omp parallel for num_threads(m->threads) if (pieces > 4)
  for (size_t k = 0; k < pieces; k++) {
    size_t first = k * PIECE, end = first + PIECE < count ? first + PIECE : count;
    m->partial_sums[k] = op == SQUARE ? piece_in_precision(m, SQUARE, c, first, end)
                         : op == DOT  ? piece_in_precision(m, DOT, c, first, end)
                                      : piece_in_precision(m, NEXT, c, first, end);
  }
  double sum = 0;
  for (size_t k = 0; k < pieces; k++)
    sum += m->partial_sums[k];
  return sum;
}

static const double no_coefficients[3];

bool dc_in_memory_norm(dc_backend *backend, double *norm, dc_error *error) {
  (void)error;
  *norm = sqrt(reduce((dc_in_memory *)backend, SQUARE, no_coefficients));
  return true;
}

bool dc_in_memory_krylov_start(dc_backend *backend, const void *mass, dc_error *error) {
  dc_in_memory *m = (dc_in_memory *)backend;
  size_t count = dc_plan_values(backend->plan, DC_SCALAR);
  m->mass = mass;
  m->v = dc_pool_alloc(&m->pool, count, backend->plan->precision);
  m->u = dc_pool_alloc(&m->pool, count, backend->plan->precision);
  if (!dc_pool_ok(&m->pool, error)) return false;
  memcpy(m->v, backend->state.block[DC_SCALAR], count * backend->plan->precision);
  return true;
}

bool dc_in_memory_krylov_dot(dc_backend *backend, double *dot, dc_error *error) {
  (void)error;
  *dot = reduce((dc_in_memory *)backend, DOT, no_coefficients);
  return true;
}

bool dc_in_memory_krylov_next(dc_backend *backend, const double c[3], double *square,
                              dc_error *error) {
  (void)error;
  dc_in_memory *m = (dc_in_memory *)backend;
  *square = reduce(m, NEXT, c);
  void *newest = m->u;
  m->u = m->v;
  m->v = newest;
  return true;
}

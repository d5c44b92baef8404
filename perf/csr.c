// A case's leapfrog step as products with assembled CSR matrices, on OpenMP's threads. Prints its
// DoF/s as JSON, once it has given the same scalar as the engine.
#include "engine/view.h"
#include "load.h"
#include "reference/space.h"
#include "system.h"

#include <math.h>

enum { STEPS = 20, REPEATS = 4 };

typedef struct {
  int64_t rows, *first;
  int32_t *column;
  double *value;
} csr;

typedef struct {
  dc_pool pool;
  dc_space scalars, vectors;
  csr curl, transpose, vector_inverse; // the curl's rows are divided by the scalar's mass
  double *h, *e, *force;
  double worst;
} assembled;

static csr compress(const dc_triplets *m, bool transposed, dc_pool *pool) {
  int64_t rows = transposed ? m->columns : m->rows;
  csr a = {rows, DC_NEW(pool, int64_t, rows + 2), DC_NEW(pool, int32_t, m->count),
           DC_NEW(pool, double, m->count)};
  require(a.first && a.column && a.value, "out of memory");
  for (const dc_entry *e = m->entries; e < m->entries + m->count; e++)
    a.first[(transposed ? e->column : e->row) + 2]++;
  for (int64_t row = 0; row < rows; row++)
    a.first[row + 2] += a.first[row + 1];
  for (const dc_entry *e = m->entries; e < m->entries + m->count; e++) {
    int64_t place = a.first[(transposed ? e->column : e->row) + 1]++;
    a.column[place] = (int32_t)(transposed ? e->row : e->column);
    a.value[place] = e->value;
  }
  return a;
}

// y = keep × y + scale × A x
static void multiply(const csr *a, double scale, const double *x, double keep, double *y) {
#pragma omp parallel for
  for (int64_t row = 0; row < a->rows; row++) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t k = a->first[row]; k < a->first[row + 1]; k++)
      sum += a->value[k] * x[a->column[k]];
    y[row] = keep * y[row] + scale * sum;
  }
}

static void assemble(const dc_simulation *sim, assembled *a) {
  dc_triplets curl, scalar_mass, vector_mass, inverse;
  dc_blocks blocks;
  dc_error error;
  require(dc_space_build(&sim->problem.mesh.domain, &sim->problem.basis, DC_GRAD, DC_PRIMAL,
                         &a->pool, &a->scalars, &error) &&
              dc_space_build(&sim->problem.mesh.domain, &sim->problem.basis, DC_CURL, DC_DUAL,
                             &a->pool, &a->vectors, &error) &&
              dc_space_curl(&a->scalars, &a->vectors, &a->pool, &curl, &error) &&
              dc_space_lumped_mass(&a->scalars, 0, &a->pool, &scalar_mass, &error) &&
              dc_space_lumped_mass(&a->vectors, 0, &a->pool, &vector_mass, &error) &&
              dc_blocks_build(&vector_mass, a->vectors.pinned, &a->pool, &blocks, &error),
          error.message);
  dc_blocks_invert(&blocks);
  dc_blocks_list(&blocks, &a->pool, &inverse);
  double *mass = DC_NEW(&a->pool, double, a->scalars.size);
  a->h = DC_NEW(&a->pool, double, a->scalars.size);
  a->e = DC_NEW(&a->pool, double, a->vectors.size);
  a->force = DC_NEW(&a->pool, double, a->vectors.size);
  require(dc_pool_ok(&a->pool, &error), error.message);
  a->vector_inverse = compress(&inverse, false, &a->pool);
  a->transpose = compress(&curl, true, &a->pool);
  for (const dc_entry *e = scalar_mass.entries; e < scalar_mass.entries + scalar_mass.count; e++)
    mass[e->row] += e->value;
  for (dc_entry *e = curl.entries; e < curl.entries + curl.count; e++)
    e->value /= mass[e->row];
  a->curl = compress(&curl, false, &a->pool);
}

// Takes over the engine's scalar, and notes how far that is from the one here.
static bool take_scalar(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  assembled *a = context;
  int n = a->scalars.basis->n;
  for (int32_t cell = 3 * chunk->first; cell < 3 * (chunk->first + chunk->count); cell++)
    for (int node = 0; node < n * n; node++) {
      double *own = &a->h[dc_space_unknown(&a->scalars, cell, 0, node / n, node % n)],
             other = dc_record(chunk, cell / 3)[dc_scalar_node(n, cell % 3, node / n, node % n)];
      a->worst += fabs(*own - other);
      *own = other;
    }
  return true;
}

int main(int count, char **arguments) {
  dc_simulation *sim = load(count, arguments);
  assembled a = {0};
  dc_error error;
  assemble(sim, &a);
  dc_view view = dc_present(&sim->engine);
  require(dc_fields_read(&view, sim->problem.mesh.domain.count, take_scalar, &a, &error),
          error.message);
  double best = INFINITY, size = a.worst;
  for (int repeat = 0; repeat < REPEATS; repeat++) { // the vector starts at zero
    double start = dc_seconds();
    for (int step = 0; step < STEPS; step++) {
      multiply(&a.transpose, 1, a.h, 0, a.force);
      multiply(&a.vector_inverse, sim->timing.dt, a.force, 1, a.e);
      multiply(&a.curl, -sim->timing.dt, a.e, 1, a.h);
    }
    best = fmin(best, dc_seconds() - start);
  }
  multiply(&a.curl, sim->timing.dt / 2, a.e, 1, a.h);
  a.worst = 0;
  require(!dualcell_step(sim, (int64_t)STEPS * REPEATS, NULL) &&
              dc_fields_read(&view, sim->problem.mesh.domain.count, take_scalar, &a, &error) &&
              a.worst < 1e-11 * size,
          "the assembled step differs from the engine's");
  printf("{\"dofs_per_second\": %.6g}\n", dc_dofs(&sim->problem) * STEPS / best);
  dc_pool_free(&a.pool);
  dualcell_free(sim);
  return 0;
}

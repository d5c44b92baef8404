#include "sparse.h"

#include "front.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <umfpack.h>

typedef SuiteSparse_long entry_index;

struct dc_sparse {
  dc_pool pool;
  int32_t size;
  int width;
  const int32_t *unknowns;
  int64_t *first_use, *uses;         // for each unknown, where it stands among `unknowns`
  entry_index *starts, *ends, *rows; // by columns
  double *parts[2];                  // the real and the imaginary ones, scaled to a unit diagonal
  double *scale;
  bool is_complex;
  double control[UMFPACK_CONTROL];
  void *symbolic[2], *numeric; // the first by is_complex
  entry_index *index_work;
  double *work, *load[2], *solution[2];
};

static void list_uses(dc_sparse *s, int64_t count) {
  for (int64_t k = 0; k < count; k++)
    if (s->unknowns[k] >= 0) s->first_use[s->unknowns[k]]++;
  for (int32_t k = 0; k < s->size; k++)
    s->first_use[k + 1] += s->first_use[k];
  for (int64_t k = count - 1; k >= 0; k--)
    if (s->unknowns[k] >= 0) s->uses[--s->first_use[s->unknowns[k]]] = k;
}

static void count_entries(dc_sparse *s) {
  entry_index *last_row = s->ends; // counted from 1
  for (int32_t row = 0; row < s->size; row++)
    for (int64_t use = s->first_use[row]; use < s->first_use[row + 1]; use++) {
      const int32_t *columns = s->unknowns + s->uses[use] / s->width * s->width;
      for (int k = 0; k < s->width; k++) {
        if (columns[k] < 0 || last_row[columns[k]] == row + 1) continue;
        last_row[columns[k]] = row + 1;
        s->starts[columns[k] + 1]++;
      }
    }
  for (int32_t k = 0; k < s->size; k++)
    s->starts[k + 1] += s->starts[k];
}

static bool allocate(dc_sparse *s, int64_t use_count, dc_error *error) {
  enum { WORK_PER_UNKNOWN = 4 }; // of a complex solve without refinement
  s->first_use = DC_NEW(&s->pool, int64_t, s->size + 1);
  s->uses = DC_NEW(&s->pool, int64_t, use_count);
  s->starts = DC_NEW(&s->pool, entry_index, s->size + 1);
  s->ends = DC_NEW(&s->pool, entry_index, s->size);
  if (!dc_pool_ok(&s->pool, error)) return false;
  list_uses(s, use_count);
  count_entries(s);
  s->rows = DC_NEW(&s->pool, entry_index, s->starts[s->size]);
  s->scale = DC_NEW(&s->pool, double, s->size);
  s->index_work = DC_NEW(&s->pool, entry_index, s->size);
  s->work = DC_NEW(&s->pool, double, WORK_PER_UNKNOWN *(size_t)s->size);
  for (int part = 0; part < 2; part++) {
    s->parts[part] = DC_NEW(&s->pool, double, s->starts[s->size]);
    s->load[part] = DC_NEW(&s->pool, double, s->size);
    s->solution[part] = DC_NEW(&s->pool, double, s->size);
  }
  return dc_pool_ok(&s->pool, error);
}

dc_sparse *dc_sparse_open(int32_t size, int32_t block_count, int width, const int32_t *unknowns,
                          dc_error *error) {
  dc_sparse *s = calloc(1, sizeof *s);
  if (!s) {
    dc_error_set(error, DC_FAILED, "out of memory");
    return NULL;
  }
  *s = (dc_sparse){.size = size, .width = width, .unknowns = unknowns};
  umfpack_dl_defaults(s->control);
  s->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  s->control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
  s->control[UMFPACK_IRSTEP] = 0;
  if (allocate(s, (int64_t)block_count * width, error)) return s;
  dc_sparse_close(s);
  return NULL;
}

static void free_factors(dc_sparse *s) {
  (s->is_complex ? umfpack_zl_free_numeric : umfpack_dl_free_numeric)(&s->numeric);
}

void dc_sparse_close(dc_sparse *s) {
  if (!s) return;
  free_factors(s);
  umfpack_dl_free_symbolic(&s->symbolic[0]);
  umfpack_zl_free_symbolic(&s->symbolic[1]);
  dc_pool_free(&s->pool);
  free(s);
}

// The rows come in order, so each column's are sorted, and a repeated one is its last.
static void add_entry(dc_sparse *s, int32_t row, int32_t column, dc_complex value) {
  entry_index at = s->ends[column] - 1;
  if (at < s->starts[column] || s->rows[at] != row) {
    at = s->ends[column]++;
    s->rows[at] = row;
    s->parts[0][at] = s->parts[1][at] = 0;
  }
  s->parts[0][at] += creal(value);
  s->parts[1][at] += cimag(value);
}

static void assemble(dc_sparse *s, dc_block_row *get_row, const void *context) {
  dc_complex values[DC_MAX_FRONT];
  memcpy(s->ends, s->starts, (size_t)s->size * sizeof *s->ends);
  for (int32_t row = 0; row < s->size; row++) {
    for (int64_t use = s->first_use[row]; use < s->first_use[row + 1]; use++) {
      int64_t block = s->uses[use] / s->width;
      const int32_t *columns = s->unknowns + block * s->width;
      get_row(context, (int32_t)block, (int)(s->uses[use] % s->width), values);
      for (int k = 0; k < s->width; k++)
        if (columns[k] >= 0) add_entry(s, row, columns[k], values[k]);
    }
    double diagonal = hypot(s->parts[0][s->ends[row] - 1], s->parts[1][s->ends[row] - 1]);
    s->scale[row] = diagonal > 0 ? 1 / sqrt(diagonal) : 1;
  }
  s->is_complex = false;
  for (int32_t column = 0; column < s->size; column++)
    for (entry_index at = s->starts[column]; at < s->starts[column + 1]; at++) {
      for (int part = 0; part < 2; part++)
        s->parts[part][at] *= s->scale[s->rows[at]] * s->scale[column];
      s->is_complex |= s->parts[1][at] != 0;
    }
}

static entry_index analyse(dc_sparse *s) {
  if (s->symbolic[s->is_complex]) return UMFPACK_OK;
  if (s->is_complex)
    return umfpack_zl_symbolic(s->size, s->size, s->starts, s->rows, s->parts[0], s->parts[1],
                               &s->symbolic[1], s->control, NULL);
  return umfpack_dl_symbolic(s->size, s->size, s->starts, s->rows, s->parts[0], &s->symbolic[0],
                             s->control, NULL);
}

bool dc_sparse_factor(dc_sparse *s, dc_block_row *get_row, const void *context, dc_error *error) {
  if (s->size == 0) return true;
  free_factors(s);
  assemble(s, get_row, context);
  entry_index status = analyse(s);
  if (status == UMFPACK_OK)
    status = s->is_complex ? umfpack_zl_numeric(s->starts, s->rows, s->parts[0], s->parts[1],
                                                s->symbolic[1], &s->numeric, s->control, NULL)
                           : umfpack_dl_numeric(s->starts, s->rows, s->parts[0], s->symbolic[0],
                                                &s->numeric, s->control, NULL);
  if (status == UMFPACK_ERROR_out_of_memory)
    return dc_fail(error, "out of memory for the factors: use a coarser mesh or a lower degree");
  if (status == UMFPACK_WARNING_singular_matrix)
    return dc_fail(error, "the matrix is singular: look near another value");
  return status == UMFPACK_OK || dc_fail(error, "UMFPACK failed with the code %d", (int)status);
}

void dc_sparse_solve(dc_sparse *s, bool transposed, dc_complex *values) {
  int system = transposed ? UMFPACK_Aat : UMFPACK_A, parts = 1;
  if (s->size == 0) return;
  for (int32_t k = 0; k < s->size; k++) {
    s->load[0][k] = s->scale[k] * creal(values[k]);
    s->load[1][k] = s->scale[k] * cimag(values[k]);
    s->solution[1][k] = 0;
    if (s->load[1][k] != 0) parts = 2;
  }
  if (s->is_complex)
    umfpack_zl_wsolve(system, NULL, NULL, NULL, NULL, s->solution[0], s->solution[1], s->load[0],
                      s->load[1], s->numeric, s->control, NULL, s->index_work, s->work);
  for (int part = 0; !s->is_complex && part < parts; part++)
    umfpack_dl_wsolve(system, NULL, NULL, NULL, s->solution[part], s->load[part], s->numeric,
                      s->control, NULL, s->index_work, s->work);
  for (int32_t k = 0; k < s->size; k++)
    values[k] = s->scale[k] * (s->solution[0][k] + DC_I * s->solution[1][k]);
}
